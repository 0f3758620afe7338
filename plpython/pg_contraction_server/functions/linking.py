"""pgr_linkedEdges."""

from pg_contraction.engine import linking
from pg_contraction.shared.edge_columns import GEOM, ID, Field
from pg_contraction.shared.notices import NoticeReceiver
from pg_contraction_server.postgres import arrays, planning, spi
from pg_contraction_server.postgres.pipeline import Pipeline
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.equal_values import EqualValues
from pg_contraction_server.reading.lines import LineColumn
from pg_contraction_server.reading.reader import Reader
from pg_contraction_server.reading.user_query import resolve


def linked(
    lines_sql: str, tolerance: float, split: bool, crossings: bool, level: str, z_tolerance: float
) -> Work:
    rules = linking.Rules(tolerance, split, crossings, z_tolerance)
    rules.check()
    level_field = Field(level, "text")
    with planning.own_settings():
        settings = Settings()
        job, ids = settings.job(), bytearray()
        job.begin("reading lines", 0)
        column = LineColumn(GEOM, job, are_edges=False, keeps_z=rules.keeps_z)
        wanted = (ID, GEOM, level_field) if level else (ID, GEOM)
        reader = Reader(settings.schema, resolve(lines_sql), "Lines SQL", wanted)
        levels = EqualValues(level_field, job)
        for batch in reader:
            column.take(batch)
            ids += batch[ID]
            if level:
                levels.take(batch)
            job.check_room(len(ids))
        numbers = levels.numbers(reader) if level else None
        receiver = NoticeReceiver(spi.notify)
        rows = linking.link(column.geometry(reader, receiver), ids, rules, numbers, receiver)
    with Pipeline(job) as pipeline:
        yield from pipeline.ahead(rows, arrays.pack)
