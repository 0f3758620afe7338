"""Reads an Edges SQL into the engine's graph."""

from collections.abc import Callable, Mapping
from functools import partial

from pg_contraction.engine.graph import Follower, Graph
from pg_contraction.engine.runtime import Values
from pg_contraction.shared.edge_columns import (
    COST,
    EDGE_FIELDS,
    ID,
    KIND,
    REVERSE_COST,
    SOURCE,
    TARGET,
    Field,
)
from pg_contraction.shared.notices import Notice
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.pipeline import Pipeline
from pg_contraction_server.reading.equal_values import EqualValues
from pg_contraction_server.reading.reader import Batch, Reader


def read_graph(
    schema: str,
    edges_sql: str,
    graph: Graph,
    follower: Follower | None = None,
    other_columns: Mapping[Field, Callable[[Batch], object]] | None = None,
) -> Reader:
    reader = read_edges(schema, edges_sql, graph, follower, other_columns)
    mention_if_empty(graph)
    return reader


def mention_if_empty(graph: Graph) -> None:
    if graph.edge_count == 0:
        spi.notify(Notice("No edges found", is_warning=False))


def read_edges(
    schema: str,
    edges_sql: str,
    graph: Graph,
    follower: Follower | None = None,
    other_columns: Mapping[Field, Callable[[Batch], object]] | None = None,
) -> Reader:
    """Reads an Edges SQL into a graph.

    `other_columns` has more columns, and what takes each batch that has them.
    """
    other_columns = other_columns or {}
    graph.job.begin("reading edges", 0)
    reader = Reader(schema, edges_sql, "Edges SQL", (*EDGE_FIELDS, *other_columns))
    with Pipeline(graph.job) as pipeline:
        for batch in reader:
            takers = []
            for field in filter(batch.__contains__, other_columns):
                # Texts become Python objects. The helper's heap would keep their room for good.
                if field.type == "text":
                    other_columns[field](batch)
                else:
                    takers.append(other_columns[field])
            pipeline.hand_over(partial(_add_batch, graph, batch, follower, takers))
    return reader


def _add_batch(
    graph: Graph, batch: Batch, follower: Follower | None, takers: list[Callable[[Batch], object]]
) -> None:
    for take in takers:
        take(batch)
    ends = batch[SOURCE], batch[TARGET]
    graph.add(batch[ID], *ends, batch[COST], batch.get(REVERSE_COST), follower)


def read_graph_and_kinds(schema: str, edges_sql: str, graph: Graph) -> Values | None:
    """Reads the edges, and returns a number for each row that is the same where their kinds are
    equal.
    """
    kinds = EqualValues(KIND, graph.job)
    reader = read_graph(schema, edges_sql, graph, other_columns={KIND: kinds.take})
    return kinds.numbers(reader) if KIND in reader.indices else None
