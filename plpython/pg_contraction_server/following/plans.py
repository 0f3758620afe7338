"""Asks the planner whether the remembered SQL uses a followed table as pgr_chFollow was told."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from pg_contraction.shared.notices import Notice
from pg_contraction_server.following.followers import Follower
from pg_contraction_server.following.problems import Problem
from pg_contraction_server.postgres import names, spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.reading.user_query import as_subquery
from pg_contraction_server.storage.definition import Definition
from pg_contraction_server.storage.table import HierarchyTable

Node = dict[str, Any]
# The planner carries a condition on this id down to each column that is equal to the edge's id.
MARKER = 7_007_007
# A column, which the plan prints in quotes and after its table's alias, perhaps with a cast
NAME = r'"(?:[^"]|"")+"'
COLUMN = rf"\(*({NAME}\.{NAME})(?:\)::\"?\w+\"?)*"
IS_MARKER = re.compile(rf"\({COLUMN} = \(*'?{MARKER}\b")
ARE_EQUAL = re.compile(rf"\({COLUMN} = {COLUMN}\)")
MEMBERS = f"""
    SELECT {spi.text("nspname")} AS schema, {spi.text("relname")} AS name, relkind, (
        SELECT pg_catalog.sum(pg_catalog.pg_stat_get_xact_numscans(relation)) FROM (
            SELECT c.oid
            UNION SELECT indexrelid FROM pg_catalog.pg_index WHERE indrelid {EQUALS} c.oid
        ) AS relations (relation)
    )::pg_catalog.int8 AS scans
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} relnamespace
    WHERE c.oid {EQUALS} ANY ($1) ORDER BY NOT c.oid {EQUALS} $1[1]"""


class Verdict(NamedTuple):
    """What is found about one follower.

    `id_column` is the one to follow by. With None each change refreshes, which is safe.
    """

    id_column: str | None
    problem: Problem | None = None


def count_scans(some: list[Follower]) -> dict[int, int]:
    """Returns how often this connection has read each follower's table, also inside functions."""
    return {
        own.oid: sum(row["scans"] for row in spi.query(MEMBERS, ("oid[]",), own.members))
        for own in some
    }


def judge_all(
    schema: str,
    table: HierarchyTable,
    definition: Definition,
    some: list[Follower],
    scans: dict[int, int],
) -> tuple[list[Verdict], "Plans"]:
    """Judges each follower, given what `count_scans` said before the remembered SQL ran."""
    were_read = _were_read(table, some, scans)  # first, since planning can scan an index
    plans = Plans(schema, definition)
    return [plans.judge(own, were_read[own.oid]) for own in some], plans


def _were_read(
    table: HierarchyTable, some: list[Follower], scans: dict[int, int]
) -> dict[int, bool]:
    """Returns whether each one's table may have been read since `count_scans` gave `scans`.

    Without edges a function may not have been called, and without track_counts nothing is counted.
    """
    (row,) = spi.query(
        "SELECT pg_catalog.current_setting('track_counts')::pg_catalog.bool"
        f" AND NOT edges {EQUALS} 0 AS is_sure FROM ONLY {table.sql} WHERE part {EQUALS} 0"
    )
    now = count_scans(some)
    return {oid: not row["is_sure"] or now[oid] > scans[oid] for oid in now}


class Plans:
    """The plans of the Edges SQL for one id, and of the Restrictions SQL. Planning may run code."""

    def __init__(self, schema: str, definition: Definition) -> None:
        edges = as_subquery(definition.edges_sql, "Edges SQL")
        with spi.setting("search_path", definition.search_path):
            query = f"SELECT * FROM {edges} AS edges WHERE id {EQUALS} {MARKER}"
            self.edges, self.restrictions = _plan(schema, query), []
            if definition.restrictions_sql:
                query = as_subquery(definition.restrictions_sql, "Restrictions SQL")
                self.restrictions = _plan(schema, query)

    def mention_missing_index(self) -> None:
        if not any(str(MARKER) in node.get("Index Cond", "") for node in self.edges):
            spi.notify(
                Notice(
                    "The Edges SQL has no index to find its ids by, so each commit reads all its"
                    " rows",
                    hint="Create one on the column that it gives as id.",
                    is_warning=False,
                )
            )

    def judge(self, follower: Follower, was_read: bool) -> Verdict:
        """Decides whether a follower's table and id column are the right ones.

        `was_read` says whether running the SQL may have read the table.
        """
        members = [spi.decoded(row) for row in spi.query(MEMBERS, ("oid[]",), follower.members)]
        tables = {(row["schema"], row["name"]) for row in members if row["relkind"] != "p"}
        name = names.as_given([members[0]["schema"], members[0]["name"]])
        scans, restriction_scans = (
            [node for node in plan if (node.get("Schema"), node.get("Relation Name")) in tables]
            for plan in (self.edges, self.restrictions)
        )
        given = follower.id_column
        if tables and not (scans or restriction_scans or was_read):
            detail = f"The remembered SQL does not read {name}."
            hint = "Follow the tables that it reads, and end this following with pgr_chUnfollow."
            return Verdict(given, Problem("table not read", detail, hint))
        if given is None:
            return Verdict(None)
        if restriction_scans:
            return _wrong_column(f"The Restrictions SQL reads {name}", None)
        if all(self._may_give_ids(scan, given) for scan in scans):
            return Verdict(given)
        found = {_column_of_ids(scan) for scan in scans}
        right = found.pop() if len(found) == 1 else None
        return _wrong_column(f'The Edges SQL does not take its ids from "{given}" of {name}', right)

    def _may_give_ids(self, scan: Node, id_column: str) -> bool:
        """Returns false only where the plan shows that the column is something else than the edge's
        id.
        """
        own = names.as_value([scan["Alias"], id_column])
        if str(MARKER) in _conditions(scan):
            return own in IS_MARKER.findall(_conditions(scan))
        everything = " ".join(map(_conditions, self.edges))
        ids = set(IS_MARKER.findall(everything))
        joined = {
            column for pair in ARE_EQUAL.findall(everything) if own in pair for column in pair
        }
        if ids and joined:
            return not joined.isdisjoint(ids)
        # Where the ids are row numbers, one row's change can move those of all the others.
        return not any(
            output.startswith(('"row_number"(', '("row_number"('))
            for node in self.edges
            if not any(str(MARKER) in _conditions(one) for one in _nodes(node) if "Schema" in one)
            for output in node.get("Output", ())[:1]
        )


def _column_of_ids(scan: Node) -> str | None:
    for column in IS_MARKER.findall(_conditions(scan)):
        return str(re.findall(NAME, column)[1][1:-1].replace('""', '"'))
    return None


def _wrong_column(cause: str, right: str | None) -> Verdict:
    outcome = "each change refreshes" if right is None else f'"{right}" is used instead'
    argument = "NULL" if right is None else "'{}'".format(right.replace("'", "''"))
    hint = f"Call pgr_chFollow with id_column => {argument}."
    return Verdict(right, Problem("wrong id_column", f"{cause}, so {outcome}.", hint))


def _plan(schema: str, query: str) -> list[Node]:
    (row,) = spi.query(f"SELECT {schema}._pgc_plan($1) AS plan", ("text",), query)
    return list(_nodes(json.loads(row["plan"])[0]["Plan"]))


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for child in node.get("Plans", ()):
        yield from _nodes(child)


def _conditions(node: Node) -> str:
    return " ".join(value for key, value in node.items() if key.endswith(("Cond", "Filter")))
