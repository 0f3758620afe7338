"""Writes imported roads into a database: their two tables, and their hierarchy."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from psycopg import sql

from pg_contraction.cli.database import Connection, Target, first_row
from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError, warn
from pg_contraction.roads import RoadEdge, Roads, Turn
from pg_contraction.shared import scanner

# The types, in the order of the rows' fields. That of geom depends on the database.
EDGE_TYPES = (
    *("bigint PRIMARY KEY", "bigint NOT NULL", "bigint NOT NULL"),
    *["float8 NOT NULL"] * 3,
    *("bigint", "text", "text", "text", "boolean", "float8", "float8"),
)
TURN_TYPES = ("bigint[] NOT NULL", "float8 NOT NULL", "bigint", "bigint")
ROUTED_COLUMNS = "id, source, target, cost, reverse_cost, length_m, geom"
ROWS_PER_BATCH = 10_000


class RoadTables:
    """NAME_edges, NAME_turns and the hierarchy NAME. Making this object checks their names."""

    def __init__(self, connection: Connection, name: str, replace: bool) -> None:
        self.connection = connection
        *schema, base = scanner.table_name(name)
        self.edges, self.turns = (
            Target(connection, sql.Identifier(*schema, base + suffix).as_string(), replace)
            for suffix in ("_edges", "_turns")
        )
        self.extension = self._schema_of("pg_contraction")
        self.hierarchy = Target(connection, name, replace) if self.extension else None
        for table in self.edges, self.turns:
            if table.exists:
                self._require_no_references(table)
        if self.hierarchy and self.hierarchy.exists:
            self._stored_turn_costs = self._read_turn_costs(self.hierarchy)

    def write(self, roads: Roads, progress: Progress) -> None:
        """Fills the tables, and then builds or refreshes the hierarchy."""
        if self.hierarchy and self.hierarchy.exists:
            self._compare_turn_costs(self.hierarchy, roads.turn_costs)
        postgis = self._schema_of("postgis")
        line_type = f"{postgis}.geometry(LineString, 4326)" if postgis else "bytea"
        self._prepare(self.edges, RoadEdge._fields, (*EDGE_TYPES, line_type))
        self._prepare(self.turns, Turn._fields, TURN_TYPES)
        # An older table may have another type than this database would get today.
        (is_bytea,) = first_row(
            self.connection,
            "SELECT coalesce(bool_and(atttypid = 'pg_catalog.bytea'::pg_catalog.regtype), true)"
            " FROM pg_catalog.pg_attribute WHERE attrelid = %s::regclass AND attname = 'geom'",
            self.edges.text,
        )
        self._copy(self.edges, RoadEdge._fields, _edge_rows(roads, is_bytea, progress))
        self._copy(self.turns, Turn._fields, roads.turns)
        progress("indexing", None)
        if not is_bytea and not self.edges.exists:
            self.connection.execute(f"CREATE INDEX ON {self.edges.text} USING gist (geom)")
        self.connection.execute(f"ANALYZE {self.edges.text}, {self.turns.text}")
        if self.hierarchy:
            progress("building", None)
            self._build(self.hierarchy, roads.turn_costs)

    def _schema_of(self, extension: str) -> str | None:
        """Returns the quoted name of an extension's schema, if the database has the extension."""
        (schema,) = first_row(
            self.connection,
            "SELECT (SELECT extnamespace::pg_catalog.regnamespace::text"
            " FROM pg_catalog.pg_extension WHERE extname = %s)",
            extension,
        )
        return str(schema) if schema else None

    def _require_no_references(self, table: Target) -> None:
        """Raises if a foreign key could make the new import delete or mislead a user's rows."""
        (others,) = first_row(
            self.connection,
            "SELECT pg_catalog.string_agg(DISTINCT conrelid::regclass::text, ', ')"
            " FROM pg_catalog.pg_constraint WHERE confrelid = %s::regclass",
            table.text,
        )
        if others:
            raise InputError(
                f"Cannot replace {table.text}, since a foreign key of {others} refers to it",
                "2BP01",
                hint="Each import numbers the edges anew. Drop the key, and join by osm_id.",
            )

    def _read_turn_costs(self, hierarchy: Target) -> dict[str, float]:
        """Returns those of an existing hierarchy, which are none if it has no turn rules."""
        (rows,) = first_row(
            self.connection,
            "SELECT ARRAY(SELECT ARRAY[(restrictions_sql <> '')::int, u_turn_cost,"
            " coalesce(dead_end_cost, u_turn_cost)]"
            f" FROM {str(self.extension).replace('%', '%%')}.pgr_hierarchy_definitions"
            " WHERE name = %s::regclass::text)",
            hierarchy.text,
        )
        if not rows or not self.edges.exists:
            raise InputError(
                f"{hierarchy.text} exists, and is not the hierarchy of an earlier import", "42P07"
            )
        has_rules, u_turn_cost, dead_end_cost = rows[0]
        return {"u_turn_cost": u_turn_cost, "dead_end_cost": dead_end_cost} if has_rules else {}

    def _compare_turn_costs(self, hierarchy: Target, wanted: dict[str, float]) -> None:
        """Tells the user where a refresh, which keeps the options, would not obey the profile."""
        hint = "Drop it with pgr_chDrop, and import again."
        if bool(wanted) != bool(self._stored_turn_costs):
            raise InputError(
                f"The hierarchy {hierarchy.text} has {'no ' if wanted else ''}turn rules,"
                " unlike this profile",
                "55000",
                hint=hint,
            )
        if wanted != self._stored_turn_costs:
            warn(
                f"{hierarchy.text} keeps its costs for U-turns, which are not the profile's. {hint}"
            )

    def _prepare(self, table: Target, names: tuple[str, ...], types: tuple[str, ...]) -> None:
        """Creates a table, or empties the old one, which so keeps its grants and its triggers."""
        if not table.exists:
            columns = ", ".join(f"{name} {kind}" for name, kind in zip(names, types, strict=True))
            self.connection.execute(f"CREATE TABLE {table.text} ({columns})")
            return
        # This lock and DELETE let readers go on, which TRUNCATE would not.
        self.connection.execute(f"LOCK TABLE {table.text} IN EXCLUSIVE MODE")
        self.connection.execute(f"DELETE FROM {table.text}")
        (own,) = first_row(
            self.connection,
            "SELECT pg_catalog.string_agg(attname, ', ' ORDER BY attnum)"
            " FROM pg_catalog.pg_attribute WHERE attrelid = %s::regclass AND attnum > 0"
            " AND NOT attisdropped AND attgenerated = '' AND attname <> ALL (%s)",
            table.text,
            list(names),
        )
        if own:
            warn(f"Your own columns of {table.text} now hold their defaults: {own}.")

    def _copy(self, table: Target, names: tuple[str, ...], rows: Iterable[Any]) -> None:
        statement = f"COPY {table.text} ({', '.join(names)}) FROM STDIN"
        with self.connection.cursor().copy(statement) as copy:
            for row in rows:
                copy.write_row(row)

    def _build(self, hierarchy: Target, turn_costs: dict[str, float]) -> None:
        self.connection.execute("SET LOCAL pg_contraction.progress = off")
        arguments: dict[str, object] = {"name": hierarchy.text}
        if hierarchy.exists:
            # A follower catches up now, so that the refresh, which makes a new order, comes last.
            self.connection.execute("SET CONSTRAINTS ALL IMMEDIATE")
        else:
            arguments |= {
                "edges_sql": f"SELECT {ROUTED_COLUMNS} FROM {self.edges.text}",
                "measure": "length_m",
                "customizable": True,
                "opposites": False,
                "geometry": "geom",
            }
            if turn_costs:
                arguments |= {"restrictions_sql": f"TABLE {self.turns.text}", **turn_costs}
        listed = ", ".join(
            f"{name} => {sql.quote(value, self.connection)}" for name, value in arguments.items()
        )
        function = "pgr_chRefresh" if hierarchy.exists else "pgr_chCreate"
        self.connection.execute(f"SELECT FROM {self.extension}.{function}({listed})")


def _edge_rows(roads: Roads, is_bytea: bool, progress: Progress) -> Iterator[tuple[Any, ...]]:
    """Yields the edges as COPY takes them, without holding all their values at once."""
    for columns in roads.edges.batches():
        for start in range(0, len(roads.edges), ROWS_PER_BATCH):
            progress("writing edges", start / len(roads.edges))
            *others, heights, weights, lines = (
                column[start : start + ROWS_PER_BATCH].tolist() for column in columns
            )
            limits = (
                [None if math.isnan(limit) else limit for limit in column]
                for column in (heights, weights)
            )
            yield from zip(
                *others, *limits, lines if is_bytea else map(bytes.hex, lines), strict=True
            )
