"""Finds what a remembered SQL depends on, without running or even parsing it.

PostgreSQL records no dependencies for a text, or for the body of most functions. So this goes by
words: each view, policy, function, operator and domain whose name occurs adds its own definition.
That finds too much rather than too little.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.names import LONGEST_NAME
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.storage.definition import Definition

MOST_KNOWN = 16
# Quotes hide nothing from these, since a string may be dynamic SQL. The server takes all that is
# not ASCII for a letter.
WORD = re.compile(r'(\."?)?((?:[A-Za-z_]|[^\x00-\x7f])(?:[\w$]|[^\x00-\x7f])*)')
QUOTED_WORD = re.compile(r'(\.)?"(?=((?:[^"]|""){1,200})")')
# These may be part of a word, or stand between two, as in $q$name$q$ or E'FROM\nname'.
GLUE = re.compile(r"\$|\\[bfnrt]")
SYMBOL = re.compile(r"[-+*/<>=~!@#%^&|`?]+")
# A quote is doubled in dynamic SQL, and the server prints a cast after the name.
SETTING = re.compile(
    r"""(?ix) (?P<before> nullif \s* \( | (?<![<>!:]) = )? [\s(]* (?:"?pg_catalog"?\.)?
    "?\bcurrent_setting"? \s* \( (?!\)) \s*
    (?: (?:e?'+|\$\w*\$) (?P<name> [\w.]+ ) (?:'+|\$\w*\$) (?: ::"?\w+"? )? \s* (?: ,[^()]* )? \)
        (?P<after> \s* = )? )?
    | \bshow \s+ (?P<shown> \w+\.[\w.]+ | \w+ (?= \s+ into\b | ' ) )"""
)
# This runs at each commit. In subqueries the planner cannot see the values, so it keeps one plan.
# And arrays make it look each one up, where a join might read a whole catalog.
WORDS, SYMBOLS, SCHEMAS = (f"ANY ((SELECT ${index})::pg_catalog.name[])" for index in (1, 2, 3))
IN_SCHEMAS = f"{EQUALS} ANY (ARRAY(TABLE schemas))"
IS_COMPILED = f"prolang {EQUALS} ANY ('{{12,13}}')"  # internal and C
# In SQL_ASCII, a function's comment may have any bytes.
LENIENT_UTF8 = (
    f"CASE WHEN pg_catalog.getdatabaseencoding() {EQUALS} 'SQL_ASCII' THEN 'SQL_ASCII'"
    " ELSE 'UTF8' END"
)
# $4 says that a view or a function may read as another role, whose policies then apply.
DEFINITIONS = f"""
    WITH schemas AS (
        SELECT oid FROM pg_catalog.pg_namespace WHERE nspname {EQUALS} {SCHEMAS}
            AND NOT nspname {EQUALS} ANY ('{{pg_catalog,information_schema}}')
    ), relations AS (
        SELECT oid, relkind, relowner, relrowsecurity FROM pg_catalog.pg_class
        WHERE relname {EQUALS} {WORDS} AND relnamespace {IN_SCHEMAS}
    ), functions AS (
        SELECT oid, prosrc, prosqlbody, proconfig, prosecdef, proowner, prolang
        FROM pg_catalog.pg_proc WHERE proname {EQUALS} {WORDS} AND pronamespace {IN_SCHEMAS}
    ), unnamed_functions AS (
        SELECT oprcode::pg_catalog.oid FROM pg_catalog.pg_operator
        WHERE oprname {EQUALS} {SYMBOLS} AND oprnamespace {IN_SCHEMAS}
        UNION ALL SELECT pg_catalog.unnest(ARRAY[aggtransfn, aggfinalfn]::pg_catalog.oid[])
        FROM pg_catalog.pg_aggregate
        WHERE aggfnoid::pg_catalog.oid {EQUALS} ANY (ARRAY(SELECT oid FROM functions))
        UNION ALL SELECT castfunc FROM pg_catalog.pg_cast
        WHERE oid OPERATOR(pg_catalog.>=) 16384::pg_catalog.oid  -- not built in
    ), found (text, is_parsed_late, path, reader) AS (
        SELECT COALESCE(pg_catalog.pg_get_function_sqlbody(oid), prosrc), prosqlbody IS NULL,
            (SELECT entry FROM pg_catalog.unnest(proconfig) AS entry
             WHERE pg_catalog.starts_with(entry, 'search_path=')),
            CASE WHEN prosecdef THEN proowner END
        FROM functions WHERE NOT {IS_COMPILED}
        UNION ALL SELECT pg_catalog.pg_get_viewdef(oid), false, NULL, relowner
        FROM relations WHERE relkind {EQUALS} 'v'
        UNION ALL SELECT pg_catalog.pg_get_expr(polqual, polrelid), false, NULL, NULL
        FROM pg_catalog.pg_policy
        WHERE polrelid {EQUALS} ANY (ARRAY(SELECT oid FROM relations WHERE relrowsecurity))
            AND polcmd {EQUALS} ANY ('{{r,*}}')
            AND ((SELECT $4) OR pg_catalog.row_security_active(polrelid) AND EXISTS (
                SELECT FROM pg_catalog.unnest(polroles) AS role
                WHERE role {EQUALS} 0 OR pg_catalog.pg_has_role(role, 'USAGE')))
        UNION ALL SELECT pg_catalog.pg_get_constraintdef(oid), false, NULL, NULL
        FROM pg_catalog.pg_constraint WHERE contypid {EQUALS} ANY (ARRAY(
            SELECT oid FROM pg_catalog.pg_type
            WHERE typname {EQUALS} {WORDS} AND typnamespace {IN_SCHEMAS}))
        UNION ALL SELECT oid::pg_catalog.regproc::pg_catalog.text, false, NULL, NULL
        FROM pg_catalog.pg_proc WHERE oid {EQUALS} ANY (ARRAY(TABLE unnamed_functions))
            AND NOT {IS_COMPILED} AND pronamespace {IN_SCHEMAS}
    )
    SELECT pg_catalog.convert_to(text, {LENIENT_UTF8}) AS text, is_parsed_late,
        {spi.text("path")} AS path,
        (pg_catalog.pg_get_userbyid(reader) {EQUALS} CURRENT_USER) IS false AS is_anothers
    FROM found WHERE text IS NOT NULL"""


class Source(NamedTuple):
    """A definition. One that `is_parsed_late` has its names looked up each time that it runs.

    `path` is a function's own search_path, as "search_path=...".
    """

    text: str
    is_parsed_late: bool
    path: str | None = None

    @property
    def prefers_temporary_objects(self) -> bool:
        """Whether pg_temp comes first for it, as it does on a search_path that does not name it."""
        if self.path is not None and not self.path.rstrip('" ').endswith("pg_temp"):
            return True
        return self.is_parsed_late and not words_in(self.text).isdisjoint(
            ("search_path", "pg_temp")
        )


class Dependencies:
    """All that some sources lead to, in the schemas that they or `schemas` name."""

    def __init__(self, first: Iterable[Source], schemas: Iterable[str] = ()) -> None:
        self._first, self._schemas = frozenset(first), list(schemas)
        self.sources: frozenset[Source] = frozenset()
        self.words: set[str] = set()
        self._symbols: set[str] = set()
        self._has_other_roles = False
        found = self._first
        while not found <= self.sources:
            self.sources |= found
            for source in self.sources:
                self.words |= words_in(source.text) | words_in(source.path or "")
                self._symbols |= _symbols_in(source.text)
            found = self._look_up()

    @classmethod
    def of(cls, definition: Definition) -> "Dependencies":
        """Returns the dependencies of a definition.

        One look-up shows that the last answer still holds, where a new one may take several.
        """
        known = _known.pop(definition, None)
        if known is None or not known._is_current():
            path = f"search_path={definition.search_path}"
            queries = definition.edges_sql, definition.restrictions_sql
            sources = [Source(query, is_parsed_late=True, path=path) for query in queries if query]
            known = cls(sources, [definition.created_by])  # which a path may call "$user"
        if len(_known) >= MOST_KNOWN:
            del _known[next(iter(_known))]
        _known[definition] = known
        return known

    def _is_current(self) -> bool:
        had_other_roles = self._has_other_roles
        return self._first | self._look_up() == self.sources and (
            self._has_other_roles == had_other_roles
        )

    def _look_up(self) -> frozenset[Source]:
        """Returns the definitions of all that the words and the operators name."""
        lists = list(self.words), list(self._symbols), [*self.words, *self._schemas]
        rows = spi.query(DEFINITIONS, (*["name[]"] * 3, "bool"), *lists, self._has_other_roles)
        self._has_other_roles = any(row["is_anothers"] for row in rows)
        return frozenset(
            Source(
                row["text"].decode(errors="replace"),
                row["is_parsed_late"],
                row["path"] and row["path"].decode(),
            )
            for row in rows
        )

    def unqualified_names(self) -> set[str]:
        """Returns the words that may be looked up along a search_path."""
        late = (source.text for source in self.sources if source.is_parsed_late)
        return set[str]().union(*(_names_in(text) for text in late))

    def settings(self) -> dict[str | None, bool]:
        """Returns the names of those that are read, and None for one whose name is computed.

        Each comes with whether the SQL could tell an empty value from none.
        """
        found: dict[str | None, bool] = {}
        for source in self.sources:
            for name, minds_empty in _settings_in(source.text):
                found[name] = found.get(name, False) or minds_empty
        if not self.words.isdisjoint(("session_user", "system_user")):
            found["session_authorization"] = True
        if not self.words.isdisjoint(("pg_settings", "pg_show_all_settings")):
            found[None] = True
        return found


# The least recently used comes first.
_known: dict[Definition, Dependencies] = {}


@lru_cache(maxsize=256)
def words_in(text: str) -> frozenset[str]:
    """Returns all that could be a name, both as it stands and in lower case."""
    return frozenset(word for _, word in _words(text))


@lru_cache(maxsize=256)
def _names_in(text: str) -> frozenset[str]:
    if "pg_temp" in words_in(text):
        return words_in(text)
    return frozenset(word for is_qualified, word in _words(text) if not is_qualified)


def _words(text: str) -> Iterator[tuple[bool, str]]:
    for dot, word in WORD.findall(f"{text} {GLUE.sub(' ', text)}") + QUOTED_WORD.findall(text):
        cut = word.replace('""', '"').encode()[:LONGEST_NAME].decode(errors="ignore")
        yield bool(dot), cut
        yield bool(dot), cut.encode().lower().decode()  # the server folds ASCII alone


@lru_cache(maxsize=256)
def _symbols_in(text: str) -> frozenset[str]:
    """Returns the operators that a text may use.

    A sign at the end may belong to the next operand.
    """
    found = SYMBOL.findall(text)
    return frozenset([*found, *(symbol.rstrip("+-") for symbol in found)])


@lru_cache(maxsize=256)
def _settings_in(text: str) -> list[tuple[str | None, bool]]:
    if words_in(text).isdisjoint(("current_setting", "show")):
        return []
    return [
        (name and name.lower(), not (read["before"] or read["after"]))
        for read in SETTING.finditer(text)
        for name in [read["name"] or read["shown"]]
    ]
