"""The functions that read Edges SQL and return rows of changes or of edges."""

from pg_contraction.engine.contraction import Contractor, Cycle, Merger
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.runtime import Rows, new_pipeline
from pg_contraction_server import arrays
from pg_contraction_server.edges import read_graph, read_graph_and_kinds
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import Settings
from pg_contraction_server.user_query import resolve


def contract(
    edges_sql: str,
    directed: bool,
    methods: bytes,
    cycles: int,
    forbidden: bytes,
    forbidden_edges: bytes,
    whole_graph: bool,
) -> Work:
    settings = Settings()
    numbers = memoryview(arrays.ids(methods, "methods") if cycles > 0 else b"").cast("q")
    kept = arrays.ids(forbidden, "forbidden"), arrays.ids(forbidden_edges, "forbidden_edges")
    cycle = Cycle(numbers, cycles, settings.contract_sources, "pgr_contractionHierarchies")
    graph = Graph(settings.job(), directed)
    contractor = Contractor(graph)
    read_graph(settings.schema, resolve(edges_sql), graph, contractor.follower)
    contractor.run(cycle, *kept)
    yield from _batches(contractor.edge_rows() if whole_graph else contractor.change_rows())


def merge(edges_sql: str, directed: bool, forbidden: bytes) -> Work:
    settings = Settings()
    kept = arrays.ids(forbidden, "forbidden")
    graph = Graph(settings.job(), directed)
    kinds = read_graph_and_kinds(settings.schema, resolve(edges_sql), graph)
    yield from _batches(Merger(graph, kept, kinds).edge_rows())


def hierarchy(edges_sql: str, directed: bool, forbidden: bytes) -> Work:
    from pg_contraction.engine.hierarchy import build, change_rows

    settings = Settings()
    core = arrays.ids(forbidden, "forbidden")
    graph = Graph(settings.job(), directed)
    read_graph(settings.schema, resolve(edges_sql), graph)
    yield from _batches(change_rows(build(graph, core)))


def _batches(rows: Rows) -> Work:
    with new_pipeline(rows.job) as pipeline:
        yield from pipeline.ahead(rows, arrays.pack)
