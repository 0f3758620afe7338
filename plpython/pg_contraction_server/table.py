"""The table that holds a hierarchy: a header row with the definition, then chunks of its bytes."""

from collections.abc import Iterator
from typing import NamedTuple

from pg_contraction.engine.runtime import Job, zeroed_bytes
from pg_contraction.engine.stored import Changes, Header, StoredHierarchy, block_size, read_blocks
from pg_contraction.errors import DamagedError, InputError
from pg_contraction_server import names, spi
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.version import FIRST_BLOCK, MOST_PARTS, OPEN_BLOCK, Lookup, Version

# Every query visits each row, so chunks are large; each is read or written in one go, so not huge.
CHUNK_BYTES = 8 << 20
LARGEST_CHUNK = 64 << 20


class Definition(NamedTuple):
    """What a refresh needs. A table made by version 0.1.0 lacks the columns with defaults."""

    edges_sql: str
    search_path: str
    created_by: str
    directed: bool
    measure: str = ""
    customizable: bool = False
    restrictions_sql: str = ""
    u_turn_cost: float = float("inf")


DEFINITION_TYPES = dict(
    zip(
        Definition._fields,
        ("text", "text", "text", "bool", "text", "bool", "text", "float8"),
        strict=True,
    )
)
PINNED = ("edges_sql", "search_path", "created_by", "restrictions_sql")


class Table:
    def __init__(self, name: str, given: list[str], row: spi.Row) -> None:
        qualified = [row["schema"].decode(), row["name"].decode()]
        self.name = name
        self.oid: int = row["oid"]
        self.owner: str = row["owner"].decode()
        self.sql = names.as_sql(qualified)
        self.lookup = Lookup(self.sql, names.as_value(given), names.as_value(qualified))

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
            f" pg_catalog.decode('{spi.sha256(getattr(definition, column).encode())}', 'hex')"
            for column in PINNED
        )
        spi.execute(
            f"CREATE TABLE {names.as_sql(parts)} (part pg_catalog.int4 PRIMARY KEY,"
            " edges_sql pg_catalog.text, search_path pg_catalog.text, created_by pg_catalog.text,"
            " directed pg_catalog.bool, vertices pg_catalog.int8, edges pg_catalog.int8,"
            " shortcuts pg_catalog.int8, bytes pg_catalog.int8, built_at pg_catalog.timestamptz,"
            " build_time pg_catalog.interval, ch_data pg_catalog.bytea NOT NULL,"
            " measure pg_catalog.text, customizable pg_catalog.bool,"
            " restrictions_sql pg_catalog.text, u_turn_cost pg_catalog.float8,"
            f" CONSTRAINT definition_is_fixed CHECK ({pins}))"
            # Half-empty pages let the open block be rewritten in place, again and again.
            " WITH (fillfactor = 50)"
        )
        table = cls.require(schema, name, parts)
        spi.execute(f"ALTER TABLE {table.sql} ALTER ch_data SET STORAGE EXTERNAL")
        return table

    def definition(self) -> Definition:
        columns = ", ".join(
            f"{spi.text(name) if kind == 'text' else name} AS {name}"
            for name, kind in self._definition_types().items()
        )
        rows = spi.execute(f"SELECT {columns} FROM ONLY {self.sql} WHERE part {EQUALS} 0")
        if len(rows) != 1 or None in rows[0].values():
            raise DamagedError("its definition is missing")
        values: spi.Row = {
            name: value.decode() if isinstance(value, bytes) else value
            for name, value in rows[0].items()
        }
        return Definition("", "", "", True)._replace(**values)

    def _definition_types(self) -> dict[str, str]:
        """Of the columns that this table has."""
        rows = spi.query(
            "SELECT a.attname, t.typname FROM pg_catalog.pg_attribute AS a"
            f" JOIN pg_catalog.pg_type AS t ON t.oid {EQUALS} a.atttypid"
            f" WHERE a.attrelid {EQUALS} $1 AND a.attname {EQUALS} ANY ($2)"
            f" AND t.typname {EQUALS} ANY ($3)",
            ("oid", "name[]", "name[]"),
            self.oid,
            list(DEFINITION_TYPES),
            list(DEFINITION_TYPES.values()),
        )
        found = {row["attname"]: row["typname"] for row in rows}
        return {name: kind for name, kind in DEFINITION_TYPES.items() if found.get(name) == kind}

    def read(self, header: bytes, job: Job) -> memoryview:
        """The stored bytes but for the open block, checked for nothing but their length."""
        rows = spi.execute(
            f"SELECT part, pg_catalog.octet_length(ch_data) AS size FROM ONLY {self.sql}"
            f" WHERE part IS NULL OR NOT part {EQUALS} {OPEN_BLOCK}"
            f" ORDER BY part LIMIT {MOST_PARTS}"
        )
        parts, sizes = [row["part"] for row in rows], [row["size"] or 0 for row in rows]
        chunks = sum(part is None or part < FIRST_BLOCK for part in parts)
        if parts != [*range(chunks), *range(FIRST_BLOCK, FIRST_BLOCK + len(parts) - chunks)]:
            raise DamagedError("its parts are not numbered from 0 without gaps")
        if (
            sum(sizes[:chunks]) != Header(header).size
            or not 0 < min(sizes) <= max(sizes) <= LARGEST_CHUNK
        ):
            raise DamagedError("the sizes of its parts do not match its header")
        job.begin("loading the hierarchy", 0)
        content = zeroed_bytes(job, sum(sizes))
        fetch = spi.prepare(
            f"SELECT ch_data FROM ONLY {self.sql} WHERE part {EQUALS} $1", ("int4",)
        )
        start = 0
        for part, size in zip(parts, sizes, strict=True):
            rows = spi.run(fetch, part)
            if len(rows) != 1 or len(rows[0]["ch_data"] or b"") != size:
                raise DamagedError("it changed while it was read")
            content[start : start + size] = rows[0]["ch_data"]
            start += size
        return content

    def write(self, definition: Definition, stored: StoredHierarchy, job: Job) -> float:
        """Replaces all rows, and returns the build's time in seconds."""
        job.begin("storing", stored.size())
        self.delete_parts(-(2**31), OPEN_BLOCK)
        for part, chunk in enumerate(_chunks(stored, job), 1):
            self.insert_part(part, chunk)
            job.count_steps(len(chunk))
        header = stored.header(job)
        if stored.is_customizable:
            self.insert_part(OPEN_BLOCK, Changes().block(Header(header).checksum, 0))
        types = self._definition_types()
        values: list[object] = [getattr(definition, name) for name in types]
        types |= dict.fromkeys(("vertices", "edges", "shortcuts", "bytes"), "int8") | {
            "ch_data": "bytea"
        }
        seconds = round(job.seconds(), 6)
        values += [stored.vertices, stored.edges, stored.shortcuts, stored.size(), header, seconds]
        places = ", ".join(f"${place}" for place in range(1, len(values)))
        insert_header = spi.prepare(
            f"INSERT INTO {self.sql} (part, {', '.join(types)}, built_at, build_time)"
            f" VALUES (0, {places}, pg_catalog.clock_timestamp(),"
            f" pg_catalog.make_interval(secs => ${len(values)}))",
            (*types.values(), "float8"),
        )
        spi.run(insert_header, *values)
        return seconds

    def insert_part(self, part: int, content: bytes, edges: int | None = None) -> None:
        """A lasting block has `edges`, and gets the time at which it was written."""
        statement = (
            f"INSERT INTO {self.sql} (part, ch_data, edges, built_at) VALUES ($1, $2, $3,"
            " CASE WHEN $3 IS NOT NULL THEN pg_catalog.clock_timestamp() END)"
        )
        spi.query(statement, ("int4", "bytea", "int8"), part, content, edges)

    def time_of_writing(self, last_part: int) -> int:
        """Of the newest row up to that part, in microseconds. Writers take turns, so it rises."""
        rows = spi.query(
            "SELECT pg_catalog.timestamptz_send(pg_catalog.max(built_at)) AS written"
            f" FROM ONLY {self.sql} WHERE part OPERATOR(pg_catalog.<=) $1",
            ("int4",),
            last_part,
        )
        return int.from_bytes(rows[0]["written"] or b"", "big")

    def last_blocks(self, version: Version, count: int, most_changes: int) -> Changes | None:
        """The changes in the last few lasting blocks, unless they are too many or out of place."""
        first, changes = version.block_count - count, Changes()
        for number in range(first, first + count):
            rows = spi.query(
                f"SELECT ch_data FROM ONLY {self.sql} WHERE part {EQUALS} $1"
                " AND pg_catalog.octet_length(ch_data) OPERATOR(pg_catalog.<=) $2",
                ("int4", "int4"),
                FIRST_BLOCK + number,
                block_size(most_changes - changes.edge_count),
            )
            content = b"".join(row["ch_data"] for row in rows)
            blocks = list(read_blocks(content, Header(version.header).checksum, number))
            if len(blocks) != 1:
                return None
            changes = changes.then(blocks[0])
        return changes

    def delete_parts(self, first: int, last: int) -> None:
        """One by one, to allow a cancel. Unlike TRUNCATE, it spares those who still read."""
        for row in spi.execute(f"SELECT part FROM ONLY {self.sql}"):
            if row["part"] is None or first <= row["part"] <= last:
                spi.query(
                    f"DELETE FROM ONLY {self.sql} WHERE part {EQUALS} $1", ("int4",), row["part"]
                )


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
    pieces: list[bytes | memoryview] = []
    room = CHUNK_BYTES
    for piece in stored.body(job):
        while len(piece) >= room:
            yield b"".join([*pieces, piece[:room]])
            piece, pieces, room = piece[room:], [], CHUNK_BYTES
        pieces.append(piece)
        room -= len(piece)
    if room < CHUNK_BYTES:
        yield b"".join(pieces)
