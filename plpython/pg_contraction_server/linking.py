"""pgr_linkedEdges."""

from collections.abc import Hashable, Iterable

from pg_contraction.engine import linking
from pg_contraction.engine.runtime import new_pipeline
from pg_contraction.shared.edge_columns import GEOM, ID, INTEGER_TYPES, NUMBER_TYPES, Field
from pg_contraction.shared.notices import NoticeReceiver
from pg_contraction_server import arrays, planning, spi
from pg_contraction_server.lines import LineColumn
from pg_contraction_server.reader import Reader, texts
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import Settings
from pg_contraction_server.user_query import resolve


def linked(
    lines_sql: str, tolerance: float, split: bool, crossings: bool, level: str, z_tolerance: float
) -> Work:
    rules = linking.Rules(tolerance, split, crossings, z_tolerance)
    rules.check()
    level_field, levels = Field(level, "text"), linking.Levels() if level else None
    with planning.own_settings():
        settings = Settings()
        job, ids = settings.job(), bytearray()
        job.begin("reading lines", 0)
        column = LineColumn(GEOM, job, are_edges=False, keeps_z=rules.keeps_z)
        wanted = (ID, GEOM, level_field) if level else (ID, GEOM)
        reader = Reader(settings.schema, resolve(lines_sql), "Lines SQL", wanted)
        level_bytes = 0
        for batch in reader:
            column.take(batch)
            ids += batch[ID]
            if levels is not None:
                levels.add(_comparable(batch[level_field], reader.base_types[level_field]))
                level_bytes += len(batch[level_field])
            job.check_room(len(ids) + level_bytes)
        receiver = NoticeReceiver(spi.notify)
        rows = linking.link(column.geometry(reader, receiver), ids, rules, levels, receiver)
    with new_pipeline(job) as pipeline:
        yield from pipeline.ahead(rows, arrays.pack)


def _comparable(column: bytes, type_oid: int) -> Iterable[Hashable]:
    """A text field's values, such that 1.0 and 1.00 are equal if they are numbers."""
    if type_oid in INTEGER_TYPES or type_oid not in NUMBER_TYPES:
        return texts(column)
    return (text and repr(float(text[1:]) + 0.0) for text in texts(column))
