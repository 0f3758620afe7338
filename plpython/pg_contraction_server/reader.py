"""Runs a user's query once, and hands its columns over in batches of flat arrays."""

import struct
from collections.abc import Iterator
from functools import partial

from pg_contraction import edge_columns
from pg_contraction.engine.graph import Follower, Graph
from pg_contraction.engine.runtime import new_pipeline
from pg_contraction_server import arrays, spi, user_query
from pg_contraction_server.spi import EQUALS

# A batch fits the default work_mem, and takes a few hundredths of a second.
BATCH_ROWS = 25_000

# A column list cannot name a pseudo-type, some row types, or a type hidden from the caller.
TYPES = f"""
WITH RECURSIVE chain (place, type, depth) AS (
    SELECT place, type, 0 FROM pg_catalog.unnest($1) WITH ORDINALITY AS given (type, place)
    UNION ALL
    SELECT place, typbasetype, depth OPERATOR(pg_catalog.+) 1
    FROM chain JOIN pg_catalog.pg_type ON oid {EQUALS} type WHERE typtype {EQUALS} 'd'
)
SELECT place, type::pg_catalog.int8,
    NOT (typtype {EQUALS} 'p' OR typrelid OPERATOR(pg_catalog.<>) 0)
        AND pg_catalog.has_schema_privilege(typnamespace, 'USAGE')
        AND pg_catalog.has_type_privilege(type, 'USAGE') AS nameable
FROM chain JOIN pg_catalog.pg_type ON oid {EQUALS} type ORDER BY depth
"""


def read_graph(
    schema: str, edges_sql: str, graph: Graph, follower: Follower | None = None
) -> Graph:
    graph.job.begin("reading edges", 0)
    with new_pipeline(graph.job) as pipeline:
        for batch in read_batches(schema, edges_sql, "Edges SQL", edge_columns.EDGE_COLUMNS):
            pipeline.hand_over(partial(_add_batch, graph, batch, follower))
    if graph.edge_count == 0:
        spi.notice("No edges found")
    return graph


def _add_batch(graph: Graph, batch: dict[str, bytes], follower: Follower | None) -> None:
    reverse_costs = batch.get("reverse_cost")
    graph.add(batch["id"], batch["source"], batch["target"], batch["cost"], reverse_costs, follower)


def read_batches(
    schema: str, sql: str, role: str, wanted: tuple[str, ...]
) -> Iterator[dict[str, bytes]]:
    """`sql` has been through `user_query.resolve`.

    Yields int64 or float64 buffers by column name. A failure's rollback closes the cursor.
    """
    cursor = user_query.open_cursor(schema, sql, role)
    types = spi.execute(f"FETCH 0 FROM {spi.quote_name(cursor)}").coltypes()
    rows = spi.query(f"SELECT {schema}._pgc_column_names($1) AS names", ("refcursor",), cursor)
    places = edge_columns.find_columns(
        [name.decode("latin-1") for name in rows[0]["names"]], wanted
    )
    described = spi.query(TYPES, ("oid[]",), types)
    base_types = {row["place"] - 1: row["type"] for row in described}
    for name, place in places.items():
        edge_columns.check_type(name, base_types[place])
    if all(row["nameable"] for row in described):
        definitions = ", ".join(f"c{place} %s" for place in range(len(types)))
        source = f"_pgc_fetch($1, {BATCH_ROWS}) AS batch ({definitions})"
        values = [f"c{place}" for place in places.values()]
    else:
        source = f"_pgc_fetch_json($1, {BATCH_ROWS}) AS batch"
        values = [
            f"(batch OPERATOR(pg_catalog.->>) '{name}')"
            f"::pg_catalog.{edge_columns.NUMBER_TYPES[base_types[place]]}"
            for name, place in places.items()
        ]
    prefix = schema.replace("%", "%%")
    aggregates = ", ".join(
        f"{prefix}._pgc_bytes(pg_catalog.array_agg({value}::pg_catalog.{edge_columns.sql_type(name)}))"
        for name, value in zip(places, values, strict=True)
    )
    template = f"SELECT ARRAY[{aggregates}] FROM {prefix}.{source}"
    rows_before, count = 0, BATCH_ROWS
    while count == BATCH_ROWS:
        columns = spi.query(
            f"SELECT {schema}._pgc_read($1, $2, $3) AS columns",
            ("text", "oid[]", "refcursor"),
            template,
            types,
            cursor,
        )[0]["columns"]
        if columns[0] is None:
            break
        batch = dict(zip(places, columns, strict=True))
        _refuse_nulls(batch, rows_before)
        yield {name: arrays.values(array) for name, array in batch.items()}
        count = (len(columns[0]) - arrays.VALUES_START) // 8
        rows_before += count
    spi.query(f"SELECT {schema}._pgc_close($1)", ("refcursor",), cursor)


def _refuse_nulls(batch: dict[str, bytes], rows_before: int) -> None:
    nulls = {name: row for name in batch if (row := arrays.first_null(batch[name])) is not None}
    if nulls:
        name = min(nulls, key=nulls.__getitem__)
        edge_id = None
        if name != "id" and "id" in batch:
            edge_id = struct.unpack_from("=q", arrays.values(batch["id"]), 8 * nulls[name])[0]
        raise edge_columns.null_in_row(name, rows_before + nulls[name] + 1, edge_id)
