"""The stored form of a hierarchy: a header, then flat arrays. docs/format.md defines it."""

import struct
import sys
import zlib
from collections.abc import Iterator

from pg_contraction.engine.runtime import Job, Values
from pg_contraction.errors import DamagedError, Error

MAGIC = b"PGCHIER\n"
VERSION = 1
# magic, checksum of all that follows it, version, directed, vertices, arcs, edges, shortcuts,
# bytes of labels
HEADER = struct.Struct("<8sIHHQQQQQ8x")
CHECKSUM_END = 12
MOST_ITEMS = (1 << 30) - 2
SLICE_BYTES = 8 << 20


def section_sizes(vertices: int, arcs: int, label_bytes: int) -> dict[str, int]:
    """In stored order: the widest items first, so that all are aligned without padding."""
    return {
        "details": 16 * arcs,
        "costs": 8 * arcs,
        "ids": 8 * vertices,
        "heads": 4 * arcs,
        "bounds": 4 * (3 * vertices + 1),
        "positions": 4 * vertices,
        "places": 4 * vertices,
        "labels": label_bytes,
    }


def require_little_endian() -> None:
    if sys.byteorder != "little":
        raise Error("Stored hierarchies need a little-endian machine", "0A000")


def stored_size(header: bytes | memoryview) -> int:
    """Checks a header, and returns the size of the whole that it announces."""
    require_little_endian()
    if len(header) < HEADER.size or header[: len(MAGIC)] != MAGIC:
        raise DamagedError("it does not start with a hierarchy's header")
    _, _, version, directed, vertices, arcs, edges, shortcuts, labels = HEADER.unpack_from(header)
    if version != VERSION:
        raise Error(
            f"Stored hierarchy has format version {version}, and this release reads {VERSION}",
            "0A000",
            hint="Upgrade pg_contraction, or build the hierarchy again.",
        )
    if directed > 1 or max(vertices, arcs, edges, shortcuts) > MOST_ITEMS:
        raise DamagedError("its header holds impossible counts")
    return HEADER.size + sum(section_sizes(vertices, arcs, labels).values())


def check_size(header: bytes | memoryview, size: int) -> None:
    if size != (announced := stored_size(header)):
        raise DamagedError(f"it has {size} bytes where its header says {announced}")


class StoredHierarchy:
    """Sections are byte views, whether of arrays just built or of a mapped file."""

    def __init__(
        self, directed: bool, edges: int, shortcuts: int, sections: dict[str, memoryview]
    ) -> None:
        self.directed = directed
        self.edges = edges
        self.shortcuts = shortcuts
        self.sections = sections
        self.vertices = len(sections["ids"]) // 8
        self.arcs = len(sections["costs"]) // 8
        self.size = HEADER.size + sum(map(len, sections.values()))

    @classmethod
    def over(cls, stored: Values) -> "StoredHierarchy":
        """Lays the sections over stored bytes. It checks their sizes, and nothing in them."""
        whole = memoryview(stored)
        check_size(whole, len(whole))
        _, _, _, directed, vertices, arcs, edges, shortcuts, labels = HEADER.unpack_from(whole)
        sections, start = {}, HEADER.size
        for name, size in section_sizes(vertices, arcs, labels).items():
            sections[name] = whole[start : start + size]
            start += size
        return cls(bool(directed), edges, shortcuts, sections)

    def header(self, job: Job) -> bytes:
        require_little_endian()
        counts = self.vertices, self.arcs, self.edges, self.shortcuts, len(self.sections["labels"])
        checksum = zlib.crc32(HEADER.pack(MAGIC, 0, VERSION, self.directed, *counts)[CHECKSUM_END:])
        for piece in self.body(job):
            checksum = zlib.crc32(piece, checksum)
        return HEADER.pack(MAGIC, checksum, VERSION, self.directed, *counts)

    def body(self, job: Job) -> Iterator[memoryview]:
        """All that follows the header, in slices between which the job may be stopped."""
        for name in section_sizes(0, 0, 0):
            section = self.sections[name]
            for start in range(0, len(section), SLICE_BYTES):
                job.check()
                yield section[start : start + SLICE_BYTES]
