"""Reads a column of lines, and links raw ones into edges."""

from pg_contraction.engine import geometry
from pg_contraction.engine.geometry import WGS_84, Geometry
from pg_contraction.engine.runtime import Job, new_pipeline
from pg_contraction.shared import remarks
from pg_contraction.shared.edge_columns import GEOM, ID, Field
from pg_contraction.shared.remarks import Audience
from pg_contraction_server import arrays, planning, spi
from pg_contraction_server.reader import Batch, Reader
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import Settings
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
        srid = self._lines.srid
        return Geometry(self._lines, srid, reader.is_geography or _is_geographic(srid, audience))


def _is_geographic(srid: int, audience: Audience) -> bool:
    """By PostGIS's own table, and not by whichever the search_path offers."""
    if srid in (0, WGS_84):
        return srid == WGS_84
    schema = spi.extension_schema("postgis")
    if schema is None:
        audience.tell(remarks.unknown_srid(srid))
        return False
    matches = "OPERATOR(pg_catalog.~*)"
    rows = spi.query(
        f'SELECT srtext::pg_catalog.text {matches} \'^ *(GEOGC|COMP[^[]*[[]"[^"]*", *GEOGC)\''
        f" OR proj4text::pg_catalog.text {matches} 'proj=(longlat|latlong)' AS is_geographic"
        f" FROM {schema}.spatial_ref_sys WHERE srid {spi.EQUALS} $1",
        ("int4",),
        srid,
    )
    if not rows:
        audience.tell(remarks.unknown_srid(srid))
    return any(row["is_geographic"] for row in rows)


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
