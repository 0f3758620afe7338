"""Finds the table that holds a hierarchy."""

from pg_contraction.errors import InputError
from pg_contraction_server.postgres import names, spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.storage.version import Lookup


class HierarchyTable:
    def __init__(self, name: str, given: list[str], row: spi.Row) -> None:
        qualified = [row["schema"].decode(), row["name"].decode()]
        self.name = name
        self.schema: str = qualified[0]
        self.oid: int = row["oid"]
        self.owner: str = row["owner"].decode()
        self.sql = names.as_sql(qualified)
        self.full_name = names.as_given(qualified)
        self.lookup = Lookup(self.sql, names.as_value(given), names.as_value(qualified))

    @classmethod
    def find(
        cls, schema: str, name: str, parts: list[str] | None = None
    ) -> "HierarchyTable | None":
        parts = parts or names.parse(name)
        rows = spi.query(
            f"SELECT c.oid::pg_catalog.int8, {spi.text('n.nspname')} AS schema,"
            f" {spi.text('c.relname')} AS name,"
            f" {spi.text('pg_catalog.pg_get_userbyid(c.relowner)')} AS owner,"
            f" {schema}._pgc_is_hierarchy(c.oid) AS is_hierarchy FROM pg_catalog.pg_class AS c"
            f" JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} c.relnamespace"
            f" WHERE c.oid {EQUALS} pg_catalog.to_regclass($1)",
            ("text",),
            names.as_value(parts),
        )
        if rows and not rows[0]["is_hierarchy"]:
            raise InputError(
                f'"{name}" is not a hierarchy',
                "42809",
                "It is not a table with the columns that pgr_chCreate makes.",
            )
        return cls(name, parts, rows[0]) if rows else None

    @classmethod
    def require(cls, schema: str, name: str, parts: list[str] | None = None) -> "HierarchyTable":
        table = cls.find(schema, name, parts)
        if table is None:
            names.refuse_query(name, "42P01")
            hint = "pgr_chCreate builds one, and the view pgr_hierarchies lists them."
            if elsewhere := _namesakes(schema, names.parse(name)[-1]):
                hint = (
                    f"Another schema has one of that name: write {' or '.join(elsewhere)}."
                    " Restores and materialized views may not use your search_path."
                )
            raise InputError(f'Hierarchy "{name}" does not exist', "42P01", hint=hint)
        return table


def _namesakes(schema: str, name: str) -> list[str]:
    """Returns the full names of the hierarchies called `name` that the caller may read."""
    full_name = "pg_catalog.format('%I.%I', n.nspname, c.relname)"
    rows = spi.query(
        f"SELECT {spi.text(full_name)} AS name FROM pg_catalog.pg_class AS c"
        f" JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} c.relnamespace"
        f" WHERE c.relname {EQUALS} $1 AND {schema}._pgc_is_hierarchy(c.oid)"
        " AND pg_catalog.has_schema_privilege(n.oid, 'USAGE')"
        " AND pg_catalog.has_table_privilege(c.oid, 'SELECT')"
        " AND NOT pg_catalog.pg_is_other_temp_schema(n.oid) ORDER BY n.nspname LIMIT 5",
        ("name",),
        name,
    )
    return [row["name"].decode() for row in rows]
