"""The rows that hold a hierarchy's bytes: its chunks, and its immutable blocks of updates."""

from collections.abc import Iterator

from pg_contraction.engine.runtime import Job, zeroed_bytes
from pg_contraction.engine.stored import Changes, Header, StoredHierarchy, block_size, read_blocks
from pg_contraction.errors import DamagedError
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.storage.table import HierarchyTable
from pg_contraction_server.storage.version import FIRST_BLOCK, MOST_PARTS, OPEN_BLOCK, Version

# Every query visits each row, so chunks are large; each is read or written in one go, so not huge.
CHUNK_BYTES = 8 << 20
LARGEST_CHUNK = 64 << 20


def read(table: HierarchyTable, header: bytes, job: Job, open_block: bytes = b"") -> memoryview:
    """Returns the immutable parts and then `open_block`, checked for nothing but their length."""
    rows = spi.execute(
        f"SELECT part, pg_catalog.octet_length(ch_data) AS size FROM ONLY {table.sql}"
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
    content = zeroed_bytes(job, sum(sizes) + len(open_block))
    fetch = spi.prepare(f"SELECT ch_data FROM ONLY {table.sql} WHERE part {EQUALS} $1", ("int4",))
    start = 0
    for part, size in zip(parts, sizes, strict=True):
        rows = spi.run(fetch, part)
        if len(rows) != 1 or len(rows[0]["ch_data"] or b"") != size:
            raise DamagedError("it changed while it was read")
        content[start : start + size] = rows[0]["ch_data"]
        start += size
    content[start:] = open_block
    return content


def write(table: HierarchyTable, stored: StoredHierarchy, job: Job) -> bytes:
    """Deletes all rows, and writes all but the header, which it returns."""
    job.begin("storing", stored.size())
    delete_parts(table, -(2**31), OPEN_BLOCK)
    for part, chunk in enumerate(_chunks(stored, job), 1):
        insert_part(table, part, chunk)
        job.count_steps(len(chunk))
    header = stored.header(job)
    if stored.is_customizable:
        insert_part(table, OPEN_BLOCK, Changes().block(Header(header).checksum, 0))
    return header


def insert_part(table: HierarchyTable, part: int, content: bytes, edges: int | None = None) -> None:
    """Inserts one row of a hierarchy's table.

    An immutable block has `edges`, and gets the time at which it was written.
    """
    statement = (
        f"INSERT INTO {table.sql} (part, ch_data, edges, built_at) VALUES ($1, $2, $3,"
        " CASE WHEN $3 IS NOT NULL THEN pg_catalog.clock_timestamp() END)"
    )
    spi.query(statement, ("int4", "bytea", "int8"), part, content, edges)


def time_of_writing(table: HierarchyTable, last_part: int) -> int:
    """Returns when the newest row up to that part was written, in microseconds.

    Writers wait for each other, so it rises.
    """
    rows = spi.query(
        "SELECT pg_catalog.timestamptz_send(pg_catalog.max(built_at)) AS written"
        f" FROM ONLY {table.sql} WHERE part OPERATOR(pg_catalog.<=) $1",
        ("int4",),
        last_part,
    )
    return int.from_bytes(rows[0]["written"] or b"", "big")


def last_blocks(
    table: HierarchyTable, version: Version, count: int, most_changes: int
) -> Changes | None:
    """Returns the changes in the last few immutable blocks, unless they are too many or out of
    place.
    """
    first, changes = version.block_count - count, Changes()
    for number in range(first, first + count):
        rows = spi.query(
            f"SELECT ch_data FROM ONLY {table.sql} WHERE part {EQUALS} $1"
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


def delete_parts(table: HierarchyTable, first: int, last: int) -> None:
    """Deletes some parts one by one, to allow a cancel.

    Unlike TRUNCATE, it spares those who still read.
    """
    for row in spi.execute(f"SELECT part FROM ONLY {table.sql}"):
        if row["part"] is None or first <= row["part"] <= last:
            spi.query(
                f"DELETE FROM ONLY {table.sql} WHERE part {EQUALS} $1", ("int4",), row["part"]
            )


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
