"""The table that holds a hierarchy: a header row with the definition, then chunks of its bytes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pg_contraction.engine.runtime import Job, zeroed_bytes
from pg_contraction.engine.stored import HEADER_SIZE, StoredHierarchy, stored_size
from pg_contraction.errors import DamagedError, InputError
from pg_contraction_server import names, spi
from pg_contraction_server.spi import EQUALS

# Every query visits each row, so chunks are large; each is read or written in one go, so not huge.
CHUNK_BYTES = 8 << 20
LARGEST_CHUNK = 64 << 20
IDENTITY_BYTES = 10
MOST_PARTS = 100_000


class Definition(NamedTuple):
    edges_sql: str
    search_path: str
    created_by: str


class Version(NamedTuple):
    """What a snapshot sees of the table. Any change to any row gives another."""

    named_oid: int | None
    planned_oid: int | None
    rows: list[bytes]  # each one's xmin and ctid; part 0's are followed by the header

    @property
    def header(self) -> bytes:
        return b"".join(row[IDENTITY_BYTES:] for row in self.rows)


class Table:
    def __init__(self, name: str, given: list[str], row: dict[str, Any]) -> None:
        qualified = [row["schema"].decode(), row["name"].decode()]
        self.name = name
        self.oid: int = row["oid"]
        self.owner: str = row["owner"].decode()
        self.sql = names.as_sql(qualified)
        self._lookup_arguments = [names.as_value(given), names.as_value(qualified)]
        self._lookup: Any = None

    @classmethod
    def find(cls, schema: str, name: str, parts: list[str] | None = None) -> "Table | None":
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
    def require(cls, schema: str, name: str, parts: list[str] | None = None) -> "Table":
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

    @classmethod
    def create(cls, schema: str, name: str, parts: list[str], definition: Definition) -> "Table":
        # Only the owner can alter a constraint, so a role that may merely write rows cannot slip
        # its own SQL into the owner's next refresh.
        pins = " AND ".join(
            f"pg_catalog.sha256(pg_catalog.convert_to({column}, 'UTF8')) {EQUALS}"
            f" pg_catalog.decode('{spi.sha256(value.encode())}', 'hex')"
            for column, value in definition._asdict().items()
        )
        spi.execute(
            f"CREATE TABLE {names.as_sql(parts)} (part pg_catalog.int4 PRIMARY KEY,"
            " edges_sql pg_catalog.text, search_path pg_catalog.text, created_by pg_catalog.text,"
            " directed pg_catalog.bool, vertices pg_catalog.int8, edges pg_catalog.int8,"
            " shortcuts pg_catalog.int8, bytes pg_catalog.int8, built_at pg_catalog.timestamptz,"
            " build_time pg_catalog.interval, ch_data pg_catalog.bytea NOT NULL,"
            f" CONSTRAINT definition_is_fixed CHECK ({pins}))"
        )
        table = cls.require(schema, name, parts)
        spi.execute(f"ALTER TABLE {table.sql} ALTER ch_data SET STORAGE EXTERNAL")
        return table

    def version(self) -> Version:
        """The one statement that every query runs. It also makes the server check the grants."""
        if self._lookup is None:
            identity = "pg_catalog.byteacat(pg_catalog.xidsend(xmin), pg_catalog.tidsend(ctid))"
            self._lookup = spi.prepare(
                "SELECT pg_catalog.to_regclass($1)::pg_catalog.int8 AS named,"
                " pg_catalog.to_regclass($2)::pg_catalog.int8 AS planned,"
                f" ARRAY(SELECT pg_catalog.byteacat({identity}, COALESCE(CASE WHEN part {EQUALS} 0"
                f" THEN pg_catalog.substr(ch_data, 1, {HEADER_SIZE + 1}) END, ''))"
                f" FROM ONLY {self.sql} LIMIT {MOST_PARTS}) AS rows",
                ("text", "text"),
            )
        return Version(*spi.guarded(self._lookup.execute, self._lookup_arguments)[0].values())

    def definition(self) -> tuple[Definition, bool]:
        """The definition, and whether the graph is directed."""
        columns = ", ".join(f"{spi.text(column)} AS {column}" for column in Definition._fields)
        rows = spi.execute(f"SELECT {columns}, directed FROM ONLY {self.sql} WHERE part {EQUALS} 0")
        if len(rows) != 1 or None in rows[0].values():
            raise DamagedError("its definition is missing")
        values = (rows[0][column].decode() for column in Definition._fields)
        return Definition(*values), rows[0]["directed"]

    def read(self, header: bytes, job: Job) -> memoryview:
        """The stored bytes, checked for nothing but their length."""
        parts = spi.execute(
            "SELECT part, pg_catalog.octet_length(ch_data) AS size"
            f" FROM ONLY {self.sql} ORDER BY part LIMIT {MOST_PARTS}"
        )
        sizes = [part["size"] or 0 for part in parts]
        if [part["part"] for part in parts] != list(range(len(parts))):
            raise DamagedError("its parts are not numbered from 0 without gaps")
        if sum(sizes) != stored_size(header) or not 0 < min(sizes) <= max(sizes) <= LARGEST_CHUNK:
            raise DamagedError("the sizes of its parts do not match its header")
        job.begin("loading the hierarchy", 0)
        content = zeroed_bytes(job, sum(sizes))
        fetch = spi.prepare(
            f"SELECT ch_data FROM ONLY {self.sql} WHERE part {EQUALS} $1", ("int4",)
        )
        start = 0
        for part, size in enumerate(sizes):
            rows = spi.guarded(fetch.execute, [part])
            if len(rows) != 1 or len(rows[0]["ch_data"] or b"") != size:
                raise DamagedError("it changed while it was read")
            content[start : start + size] = rows[0]["ch_data"]
            start += size
        return content

    def write(self, definition: Definition, stored: StoredHierarchy, job: Job) -> float:
        """Replaces all rows, and returns the build's time in seconds.

        Unlike TRUNCATE, deleting leaves the old rows to those who still read them.
        """
        job.begin("storing", stored.size)
        delete = spi.prepare(f"DELETE FROM ONLY {self.sql} WHERE part {EQUALS} $1", ("int4",))
        for row in spi.execute(f"SELECT part FROM ONLY {self.sql}"):
            spi.guarded(delete.execute, [row["part"]])
        insert = spi.prepare(
            f"INSERT INTO {self.sql} (part, ch_data) VALUES ($1, $2)", ("int4", "bytea")
        )
        for part, chunk in enumerate(_chunks(stored, job), 1):
            spi.guarded(insert.execute, [part, chunk])
            job.count_steps(len(chunk))
        insert_header = spi.prepare(
            f"INSERT INTO {self.sql} (part, edges_sql, search_path, created_by, directed, vertices,"
            " edges, shortcuts, bytes, ch_data, built_at, build_time) VALUES (0, $1, $2, $3, $4,"
            " $5, $6, $7, $8, $9, pg_catalog.clock_timestamp(),"
            " pg_catalog.make_interval(secs => $10))",
            (*["text"] * 3, "bool", *["int8"] * 4, "bytea", "float8"),
        )
        sizes = stored.vertices, stored.edges, stored.shortcuts, stored.size
        header, seconds = stored.header(job), job.seconds()
        spi.guarded(insert_header.execute, [*definition, stored.directed, *sizes, header, seconds])
        return seconds


def _namesakes(schema: str, name: str) -> list[str]:
    """The full names of the hierarchies called `name` that the caller may read."""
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


def _chunks(stored: StoredHierarchy, job: Job) -> Iterator[bytes]:
    pending = b""
    for piece in stored.body(job):
        pending += piece
        while len(pending) >= CHUNK_BYTES:
            yield pending[:CHUNK_BYTES]
            pending = pending[CHUNK_BYTES:]
    if pending:
        yield pending
