"""Reads a column of lines."""

from pg_contraction.engine import geometry
from pg_contraction.engine.geometry import Geometry
from pg_contraction.engine.runtime import Job
from pg_contraction.shared import notices, reference_systems
from pg_contraction.shared.edge_columns import ID, Field
from pg_contraction.shared.notices import NoticeReceiver
from pg_contraction_server.postgres.spatial_ref_sys import definition_of
from pg_contraction_server.reading.reader import Batch, Reader


class LineColumn:
    def __init__(self, field: Field, job: Job, are_edges: bool, keeps_z: bool = False) -> None:
        self.field = field
        self._noun = "edge" if are_edges else "line"
        self._lines = geometry.new_line_list(job, are_edges, keeps_z)

    def take(self, batch: Batch) -> None:
        ids = memoryview(batch[ID]).cast("q")
        self._lines.add(batch[self.field], lambda row: f"{self._noun} {ids[row]}")

    def geometry(self, reader: Reader, receiver: NoticeReceiver) -> Geometry:
        """Returns the lines and what their SRID means, once all batches have been taken."""
        geometry.require_one_system(self._lines, definition_of)
        srid = self._lines.srid
        definition = definition_of(srid)
        if srid and not definition and not reader.is_geography:
            receiver.notify(notices.unknown_srid(srid))
        is_geographic = reader.is_geography or reference_systems.is_geographic(definition)
        return Geometry(self._lines, srid, is_geographic, definition)
