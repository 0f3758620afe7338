"""Tells a writer's harmless temporary objects from those that the remembered SQL could find."""

import re
import zlib
from typing import NamedTuple

from pg_contraction.errors import Error
from pg_contraction.shared.edge_columns import EDGE_COLUMNS
from pg_contraction_server.following.dependencies import Dependencies, words_in
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.storage.definition import Definition

REGCLASS = re.compile(r"(?i)to_reg(?:class|type)\s*\(([^)]*)")
# pg_depend has an index for this, but lacks the types that come with others, such as a multirange.
TEMPORARY_OBJECTS = f"""
    SELECT {spi.text("name")} AS name, is_relation,
        pg_catalog.pg_get_userbyid(owner) {EQUALS} CURRENT_USER AS is_own
    FROM (
        SELECT relname, relnamespace, relowner, true FROM pg_catalog.pg_class
        WHERE NOT relkind {EQUALS} 'i'
        UNION ALL SELECT typname, typnamespace, typowner, false FROM pg_catalog.pg_type
    ) AS objects (name, schema, owner, is_relation)
    WHERE schema {EQUALS} pg_catalog.pg_my_temp_schema()"""
# For each name: whether any schema has it, whether a user's does, and what the search_path finds.
MEANINGS = f"""
    SELECT {spi.text("word")} AS word, pg_catalog.bool_or(schema IS NOT NULL) AS is_known,
        pg_catalog.bool_or(NOT schema {EQUALS} 11) IS true AS is_users,  -- 11 is pg_catalog
        pg_catalog.bool_or(is_relation AND is_visible) IS true AS finds_relation,
        pg_catalog.bool_or(NOT is_relation AND is_visible) IS true AS finds_type
    FROM pg_catalog.unnest($1) AS word LEFT JOIN LATERAL (
        SELECT relnamespace, true, pg_catalog.pg_table_is_visible(oid)
        FROM pg_catalog.pg_class WHERE relname {EQUALS} word::pg_catalog.name
        UNION ALL SELECT typnamespace, false, pg_catalog.pg_type_is_visible(oid)
        FROM pg_catalog.pg_type WHERE typname {EQUALS} word::pg_catalog.name
    ) AS found (schema, is_relation, is_visible)
        ON NOT schema {EQUALS} pg_catalog.pg_my_temp_schema()
        AND NOT pg_catalog.pg_is_other_temp_schema(schema)
    GROUP BY word"""


class Words(NamedTuple):
    """What the words of the SQL meant in pgr_chFollow.

    `harmless` has those that named no table and no user's type. Any role can read them, so they are
    checksums. Without a record it is None, and then only the columns of edges count as harmless.
    `temporary` has the creator's own temporary objects that the SQL used.
    """

    harmless: list[int] | None
    temporary: list[str]


def record(dependencies: Dependencies, definition: Definition) -> Words:
    temporary = {row["name"].decode() for row in spi.query(TEMPORARY_OBJECTS)}
    temporary &= dependencies.unqualified_names()
    meanings = _meanings(dependencies.words, definition)
    names = {word for word in meanings if meanings[word]["is_users"]} | temporary
    for source in dependencies.sources:  # these may look for a table that is not there yet
        names.update(*map(words_in, REGCLASS.findall(source.text)))
    return Words(
        sorted(map(_checksum, dependencies.words - names)),
        sorted(word for word in temporary if not meanings[word]["finds_relation"]),
    )


def refuse(dependencies: Dependencies, definition: Definition, recorded: Words) -> None:
    """Raises for one that the SQL could find in place of what it found in pgr_chFollow."""
    objects = [spi.decoded(row) for row in spi.query(TEMPORARY_OBJECTS)]
    objects = [row for row in objects if not (row["is_own"] and row["name"] in recorded.temporary)]
    if not objects:
        return
    meanings = _meanings({row["name"] for row in objects}, definition)
    sources = [source for source in dependencies.sources if source.prefers_temporary_objects]
    exposed = Dependencies(sources, [*dependencies.words, definition.created_by])
    names, exposed_names = dependencies.unqualified_names(), exposed.unqualified_names()
    computes_names = not exposed.words.isdisjoint(("execute", "regclass", "to_regclass"))
    harmless = recorded.harmless or list(map(_checksum, EDGE_COLUMNS))
    for row in objects:
        name, meaning = row["name"], meanings[row["name"]]
        was_a_name = _checksum(name) not in harmless
        is_gone = not meaning["finds_relation" if row["is_relation"] else "finds_type"]
        if name in names and was_a_name and is_gone:
            detail = "The SQL has that name in it, and finds nothing else under it."
            hint = "Drop or rename the temporary object, or bring back what had its name."
        elif (name in exposed_names and was_a_name) or (
            (name in exposed_names or computes_names) and meaning["is_known"]
        ):
            detail = "The SQL calls a function whose own search_path does not end with pg_temp."
            hint = "Drop or rename the temporary object, or add pg_temp to that search_path."
        else:
            continue
        message = f'The temporary object "{name}" could stand in for one of the remembered SQL'
        raise Error(message, "42501", detail, hint)


def _meanings(words: set[str], definition: Definition) -> dict[str, spi.Row]:
    with spi.setting("search_path", definition.search_path):
        return {row["word"].decode(): row for row in spi.query(MEANINGS, ("text[]",), list(words))}


def _checksum(word: str) -> int:
    return zlib.crc32(word.encode())
