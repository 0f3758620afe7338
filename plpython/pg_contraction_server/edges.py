"""Reads an Edges SQL into the engine's graph."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from itertools import count

from pg_contraction.engine.graph import Follower, Graph
from pg_contraction.engine.runtime import Values, new_pipeline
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
from pg_contraction_server import spi
from pg_contraction_server.reader import Batch, Reader, texts

# bool, name, the integers, text, varchar and uuid: equal values of these print alike.
PLAIN_TYPES = (16, 19, 20, 21, 23, 25, 1043, 2950)


def read_graph(
    schema: str,
    edges_sql: str,
    graph: Graph,
    follower: Follower | None = None,
    extras: Mapping[Field, Callable[[Batch], object]] | None = None,
) -> Reader:
    reader = read_edges(schema, edges_sql, graph, follower, extras)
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
    extras: Mapping[Field, Callable[[Batch], object]] | None = None,
) -> Reader:
    """`extras` has more columns, and what takes each batch that has them."""
    extras = extras or {}
    graph.job.begin("reading edges", 0)
    reader = Reader(schema, edges_sql, "Edges SQL", (*EDGE_FIELDS, *extras))
    with new_pipeline(graph.job) as pipeline:
        for batch in reader:
            takers = []
            for field in filter(batch.__contains__, extras):
                # Texts become Python objects. The helper's heap would keep their room for good.
                if field.type == "text":
                    extras[field](batch)
                else:
                    takers.append(extras[field])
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
    """A number for each row, which is the same where their kinds are equal."""
    numbers: dict[bytes, int] = defaultdict(count().__next__)
    kinds, size = array("q"), 0

    def take(batch: Batch) -> None:
        nonlocal size
        column = batch[KIND]
        known, values = len(numbers), texts(column)
        kinds.extend(map(numbers.__getitem__, values))
        size += 8 * len(values) + (len(numbers) - known) * (100 + len(column) // len(values))
        graph.job.check_room(size)

    reader = read_graph(schema, edges_sql, graph, extras={KIND: take})
    if KIND not in reader.indices:
        return None
    if reader.is_through_json or reader.base_types[KIND] in PLAIN_TYPES:
        return kinds
    # Values that print differently may still be equal, as 1.0 and 1.00 are.
    firsts = spi.query(
        f"SELECT {schema}._pgc_first_equal($1, $2) AS firsts",
        ("bytea[]", "oid"),
        [text[1:] if text else None for text in numbers],
        reader.base_types[KIND],
    )[0]["firsts"]
    return array("q", map(firsts.__getitem__, kinds))
