"""Reads a column of lines, and links raw ones into edges."""

from pg_contraction.engine import geometry
from pg_contraction.engine.geometry import Geometry
from pg_contraction.engine.runtime import Job, new_pipeline
from pg_contraction.shared import reference_systems, remarks
from pg_contraction.shared.edge_columns import GEOM, ID, Field
from pg_contraction.shared.remarks import Audience
from pg_contraction_server import arrays, planning, spi
from pg_contraction_server.reader import Batch, Reader
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import Settings
from pg_contraction_server.spatial_ref_sys import definition_of
from pg_contraction_server.user_query import resolve


class LineColumn:
    def __init__(self, field: Field, job: Job, are_edges: bool) -> None:
        self.field = field
        self._noun = "edge" if are_edges else "line"
        self._lines = geometry.new_line_list(job, are_edges)

    def take(self, batch: Batch) -> None:
        ids = memoryview(batch[ID]).cast("q")
        self._lines.add(batch[self.field], lambda row: f"{self._noun} {ids[row]}")

    def geometry(self, reader: Reader, audience: Audience) -> Geometry:
        """Once all batches have been taken."""
        geometry.require_one_system(self._lines, definition_of)
        srid = self._lines.srid
        definition = definition_of(srid)
        if srid and not definition and not reader.is_geography:
            audience.tell(remarks.unknown_srid(srid))
        is_geographic = reader.is_geography or reference_systems.is_geographic(definition)
        return Geometry(self._lines, srid, is_geographic, definition)


def linked(lines_sql: str, tolerance: float, splits: bool) -> Work:
    with planning.own_settings():
        settings = Settings()
        job, ids = settings.job(), bytearray()
        job.begin("reading lines", 0)
        column = LineColumn(GEOM, job, False)
        reader = Reader(settings.schema, resolve(lines_sql), "Lines SQL", (ID, GEOM))
        for batch in reader:
            column.take(batch)
            ids += batch[ID]
            job.check_room(len(ids))
        audience = Audience(spi.tell)
        rows = geometry.link(column.geometry(reader, audience), ids, tolerance, splits, audience)
    with new_pipeline(job) as pipeline:
        yield from pipeline.ahead(rows, arrays.pack)
