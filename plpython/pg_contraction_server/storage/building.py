"""Runs a hierarchy's remembered SQL, as its creator alone, and stores what that gives."""

from collections.abc import Callable
from functools import partial

from pg_contraction.engine import stored as stored_format
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.stored import Options, StoredHierarchy
from pg_contraction.engine.turns import TurnCosts
from pg_contraction.errors import Error
from pg_contraction.shared import notices
from pg_contraction.shared.edge_columns import (
    LONGEST_SHAPEFILE_NAME,
    REVERSE_COST,
    Field,
    measure_fields,
)
from pg_contraction.shared.notices import Notice, NoticeReceiver
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.edges import mention_if_empty, read_edges
from pg_contraction_server.reading.lines import LineColumn
from pg_contraction_server.reading.reader import Batch
from pg_contraction_server.reading.side_queries import restrictions
from pg_contraction_server.storage import cache, fetching, locks, parts, transactions
from pg_contraction_server.storage.definition import (
    Definition,
    allow,
    insert_header,
    read_definition,
)
from pg_contraction_server.storage.table import HierarchyTable


def lock_for_refresh(table: HierarchyTable) -> Definition:
    """Takes the lock, if the caller may refresh."""
    role = spi.current_role()
    require_role(table.owner, "owner", table.name, role)
    locks.lock_for_writing(table)
    locks.require_unchanged(table)
    return definition_for_creator(table, role)


def definition_for_creator(table: HierarchyTable, role: str) -> Definition:
    """Raises unless `role` may refresh the hierarchy."""
    require_role(table.owner, "owner", table.name, role)
    definition = read_definition(table)
    require_role(definition.created_by, "creator", table.name, role)
    return definition


def rebuild(
    table: HierarchyTable, definition: Definition, settings: Settings, keep_order: bool
) -> Reply:
    """Builds a hierarchy anew in its table. Call `lock_for_refresh` first."""
    version = table.lookup.version()
    transactions.before_immutable_change(table, version.immutable_rows)
    old = fetching.load(table, version).stored if keep_order else None
    with spi.setting("search_path", definition.search_path):
        return build_into(table, definition, settings, old, NoticeReceiver(_notify_about_edges))


def rebuild_as(table: HierarchyTable, definition: Definition, settings: Settings) -> Reply:
    """Gives a hierarchy that the caller owns and has locked another definition."""
    transactions.before_immutable_change(table, table.lookup.version().immutable_rows)
    with spi.setting("search_path", definition.search_path):
        return build_into(
            table,
            definition,
            settings,
            None,
            NoticeReceiver(_notify_about_edges),
            is_redefined=True,
        )


def build_into(
    table: HierarchyTable,
    definition: Definition,
    settings: Settings,
    old: StoredHierarchy | None,
    receiver: NoticeReceiver,
    is_redefined: bool = False,
) -> Reply:
    """Builds a hierarchy, and writes it into its table.

    `is_redefined` says that the table was made for another definition.
    """
    job = settings.job()
    graph = Graph(job, definition.directed, definition.customizable)
    stored = stored_format.create(graph, read_all(definition, graph, settings, receiver), old)
    del graph
    header = parts.write(table, stored, job)
    if is_redefined:  # only now, since it keeps readers out
        allow(table, definition)
    seconds = round(job.seconds(), 6)
    insert_header(table, definition, stored, header, seconds)
    cache.Entry(table, table.lookup.version().immutable_rows).publish(
        stored, settings.cache_size, job
    )
    return {
        "vertices": stored.vertices,
        "edges": stored.edges,
        "shortcuts": stored.shortcuts,
        "bytes": stored.size(),
        "build_time": f"{seconds:.6f} seconds",
    }


def read(
    definition: Definition, graph: Graph, settings: Settings, receiver: NoticeReceiver
) -> Options:
    """Fills the graph, and returns all else that the definition gives but its restrictions."""
    fields = measure_fields(definition.measure) if definition.measure else ()
    columns = {field: bytearray() for field in fields}
    other_columns: dict[Field, Callable[[Batch], object]] = {
        field: partial(_extend, column, field) for field, column in columns.items()
    }
    lines = None
    if definition.geometry:
        lines = LineColumn(Field(definition.geometry, "shape"), graph.job, are_edges=True)
        other_columns[lines.field] = lines.take
    reader = read_edges(settings.schema, definition.edges_sql, graph, other_columns=other_columns)
    for field in REVERSE_COST, *fields[1:]:
        if (
            field not in reader.indices
            and (cut := field.name[:LONGEST_SHAPEFILE_NAME]) in reader.names
        ):
            receiver.notify(notices.cut_column_name(cut, field.name))
    measures = [column for field, column in columns.items() if field in reader.indices]
    return Options(
        receiver,
        measures=measures[0] if measures else None,
        reverse_measures=measures[1] if measures[1:] else None,
        turn_costs=TurnCosts(definition.u_turn_cost, definition.dead_end_cost),
        opposites=definition.opposites,
        geometry=lines.geometry(reader, receiver) if lines else None,
    )


def read_all(
    definition: Definition, graph: Graph, settings: Settings, receiver: NoticeReceiver
) -> Options:
    options = read(definition, graph, settings, receiver)
    mention_if_empty(graph)
    if not definition.restrictions_sql:
        return options
    return options._replace(restrictions=restrictions(settings, definition.restrictions_sql))


def _extend(column: bytearray, field: Field, batch: Batch) -> None:
    column += batch[field]


def _notify_about_edges(notice: Notice) -> None:
    """Passes on warnings, and the notices about the edges.

    A refresh cannot change the options, so it does not repeat the notices about them.
    """
    if notice.is_warning or notice.is_about_edges:
        spi.notify(notice)


def require_role(role: str, relation: str, name: str, caller: str) -> None:
    if role != caller:
        raise Error(
            f'Only its {relation} can refresh hierarchy "{name}"',
            "42501",
            "A refresh runs the remembered Edges SQL, and never with another role's rights.",
            f'Refresh it as "{role}", or have its owner call pgr_chAdopt.',
        )
