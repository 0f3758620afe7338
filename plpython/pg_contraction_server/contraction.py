"""The functions that read Edges SQL and return rows of changes or of edges."""

from pg_contraction.engine.builder import build
from pg_contraction.engine.change_rows import ContractionRows
from pg_contraction.engine.cycle import Options, run_cycles
from pg_contraction.engine.edge_rows import EdgeRows
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.hierarchy_rows import HierarchyRows
from pg_contraction.engine.link_graph import Linker, LinkGraph
from pg_contraction_server import arrays
from pg_contraction_server.reader import read_graph
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import Settings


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
    options = Options(
        memoryview(arrays.ids(methods, "methods") if cycles > 0 else b"").cast("q"),
        cycles,
        arrays.ids(forbidden, "forbidden"),
        arrays.ids(forbidden_edges, "forbidden_edges"),
        settings.contract_sources,
    )
    linked = LinkGraph(Graph(settings.job(), directed))
    read_graph(settings.schema, edges_sql, linked.graph, Linker(linked))
    run_cycles(linked, options)
    yield from map(arrays.pack, EdgeRows(linked) if whole_graph else ContractionRows(linked))


def hierarchy(edges_sql: str, directed: bool, forbidden: bytes) -> Work:
    settings = Settings()
    core = arrays.ids(forbidden, "forbidden")
    graph = read_graph(settings.schema, edges_sql, Graph(settings.job(), directed))
    yield from map(arrays.pack, HierarchyRows(build(graph, core)))
