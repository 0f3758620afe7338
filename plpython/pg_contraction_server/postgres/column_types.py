"""What the types of a query's columns rest on, and whether a column list can name them."""

from collections.abc import Sequence
from functools import lru_cache

from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS

# Types below this oid are built in, and never change.
FIRST_OTHER_OID = 10_000

_ITS_TYPE = f"LATERAL (SELECT * FROM pg_catalog.pg_type WHERE oid {EQUALS} type OFFSET 0) AS found"
# A column list cannot name a pseudo-type, some row types, or a type hidden from the caller.
# Nor can plpy send a name beyond ASCII, unless the database is in UTF-8.
# The subqueries keep the planner from reading all types, and from planning each call anew.
_CHAINS = f"""
WITH RECURSIVE chain (place, type, depth) AS (
    SELECT place, type, 0 FROM pg_catalog.unnest((SELECT $1)) WITH ORDINALITY AS given (type, place)
    UNION ALL
    SELECT place, typbasetype, depth OPERATOR(pg_catalog.+) 1
    FROM chain, {_ITS_TYPE} WHERE typtype {EQUALS} 'd'
)
SELECT place, depth, type::pg_catalog.int8, CASE
    WHEN NOT (typtype {EQUALS} 'p' OR typrelid OPERATOR(pg_catalog.<>) 0)
        AND pg_catalog.has_schema_privilege(typnamespace, 'USAGE')
        AND pg_catalog.has_type_privilege(type, 'USAGE')
        AND (pg_catalog.getdatabaseencoding() {EQUALS} 'UTF8'
            OR name OPERATOR(pg_catalog.!~) '[^ -~]')
    THEN {spi.text("name")} END AS name,
    CASE WHEN typname {EQUALS} ANY ('{{geometry,geography}}') THEN typname END AS spatial_type
FROM chain, {_ITS_TYPE},
    pg_catalog.format('%s.%I', typnamespace::pg_catalog.regnamespace, typname) AS name
ORDER BY depth, place
"""


def describe(types: Sequence[int]) -> list[spi.Row]:
    """Returns a row for each column at depth 0, then one for each base type of a domain."""
    are_built_in = all(oid < FIRST_OTHER_OID for oid in types)
    return (_look_up_once if are_built_in else _look_up)(*types)


def _look_up(*types: int) -> list[spi.Row]:
    return list(spi.query(_CHAINS, ("oid[]",), types))


_look_up_once = lru_cache(maxsize=16)(_look_up)
