"""The functions that read Edges SQL and return rows of changes or of edges."""

from collections.abc import Callable

from pg_contraction.engine.contraction import Contractor, Cycle, Merger
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.hierarchy import build, change_rows
from pg_contraction.engine.runtime import Batch, Rows
from pg_contraction_server.postgres import arrays, planning
from pg_contraction_server.postgres.pipeline import Pipeline
from pg_contraction_server.postgres.replies import Reply, Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.edges import read_graph, read_graph_and_kinds
from pg_contraction_server.reading.user_query import resolve


def changes(
    edges_sql: str,
    directed: bool,
    forbidden: bytes,
    methods: bytes,
    cycles: int,
    is_hierarchy: bool,
) -> Work:
    with planning.own_settings():
        if is_hierarchy:
            rows = _hierarchy(edges_sql, directed, forbidden)
        else:
            rows = _contracted(edges_sql, directed, forbidden, methods, cycles, None).change_rows()
    yield from _batches(rows, _pack_changes)


def edges(
    edges_sql: str,
    directed: bool,
    forbidden: bytes,
    methods: bytes,
    cycles: int,
    forbidden_edges: bytes,
    is_merged: bool,
) -> Work:
    with planning.own_settings():
        if is_merged:
            result: Merger | Contractor = _merged(edges_sql, directed, forbidden)
        else:
            result = _contracted(edges_sql, directed, forbidden, methods, cycles, forbidden_edges)
    yield from _batches(result.edge_rows(), _pack_edges)


def _contracted(
    edges_sql: str,
    directed: bool,
    forbidden: bytes,
    methods: bytes,
    cycles: int,
    forbidden_edges: bytes | None,
) -> Contractor:
    settings = Settings()
    numbers = memoryview(arrays.ids(methods, "methods") if cycles > 0 else b"").cast("q")
    kept = arrays.ids(forbidden, "forbidden")
    kept_edges = b"" if forbidden_edges is None else arrays.ids(forbidden_edges, "forbidden_edges")
    cycle = Cycle(numbers, cycles, settings.contract_sources, "pgr_contractionHierarchies")
    graph = Graph(settings.job(), directed)
    contractor = Contractor(graph)
    read_graph(settings.schema, resolve(edges_sql), graph, contractor.follower)
    contractor.run(cycle, kept, kept_edges)
    return contractor


def _merged(edges_sql: str, directed: bool, forbidden: bytes) -> Merger:
    settings = Settings()
    kept = arrays.ids(forbidden, "forbidden")
    graph = Graph(settings.job(), directed)
    return Merger(graph, kept, read_graph_and_kinds(settings.schema, resolve(edges_sql), graph))


def _hierarchy(edges_sql: str, directed: bool, forbidden: bytes) -> Rows:
    settings = Settings()
    core = arrays.ids(forbidden, "forbidden")
    graph = Graph(settings.job(), directed)
    read_graph(settings.schema, resolve(edges_sql), graph)
    return change_rows(build(graph, core))


def _batches(rows: Rows, pack: Callable[[Batch], Reply]) -> Work:
    with Pipeline(rows.job) as pipeline:
        yield from pipeline.ahead(rows, pack)


def _pack_changes(batch: Batch) -> Reply:
    """Packs a batch without the columns that are -1 or empty for its type, which SQL fills in
    faster.
    """
    if arrays.numbers(batch["type"])[0]:
        return arrays.pack(batch, ("type", "metric", "vertex_order")) | {"type": "e"}
    empty = ("contracted_vertices",) if "vertex_order" in batch else ()
    return arrays.pack(batch, ("type", "source", "target", "cost", *empty)) | {"type": "v"}


def _pack_edges(batch: Batch) -> Reply:
    vertices = "path_vertices" if "path_vertices" in batch else "contracted_vertices"
    return arrays.pack(batch | {"vertices": batch[vertices]}, (vertices,))
