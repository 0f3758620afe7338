"""The stored form of a hierarchy: a header, a directory and named sections."""

import struct
import sys
import zlib
from collections.abc import Iterator

from pg_contraction.engine.runtime import Job, Values
from pg_contraction.errors import DamagedError, Error

MAGIC = b"PGCHIER\n"
# magic, checksum of all that follows it, version, flags, vertices, arcs, edges, shortcuts,
# bytes after the header, sections
HEADER = struct.Struct("<8sIHHQQQQQQ")
ENTRY = struct.Struct("<16sQ")
CHECKSUM_END = 12
MOST_ITEMS = (1 << 30) - 2
MOST_SECTIONS = 100
SLICE_BYTES = 8 << 20

DIRECTED, CUSTOMIZABLE, TURNS, MEASURE, SOME_EDGES = 1, 2, 4, 8, 16
OPPOSITES, BACK_MEASURE, READING_OPTIONS, LINES, MENDED = 32, 64, 128, 256, 512
KNOWN_FLAGS = 1023
OPTIONAL = {
    MEASURE: "measures",
    OPPOSITES: "opposites",
    BACK_MEASURE: "back_measures",
    READING_OPTIONS: "habits",  # the name that the format has for them
    LINES: "line_points",
    MENDED: "fresh_work",
}
# The sections that an update writes
CHANGING = (
    *("edge_costs", "updated", "up_costs", "down_costs"),
    *("up_origins", "down_origins", "up_measures", "down_measures"),
)


def version_for(flags: int) -> int:
    """Returns the lowest version that has these options, so that earlier releases read all that
    they could.
    """
    return 3 if flags >= OPPOSITES else 2


def is_dissected(flags: int) -> bool:
    """Returns whether it is ordered by nested dissection.

    Among states, witness searches find little: on New York that order builds three times as fast as
    contraction by priority, and answers four times as fast. And a plain hierarchy's undirected arc
    is one edge both ways, which two opposites are not.
    """
    return bool(flags & (CUSTOMIZABLE | TURNS)) or flags & (OPPOSITES | DIRECTED) == OPPOSITES


def stored_names(flags: int) -> list[str]:
    """Returns the names of the sections that are stored.

    All other sections are derived from these when a hierarchy is opened.
    """
    names = ["ids", "edge_ids", "edge_ends", "edge_costs", "labels"]
    names += [name for flag, name in OPTIONAL.items() if flags & flag]
    names += ["line_bounds", "line_space", "islands"] if flags & LINES else []
    names += ["prefix_ways", "turn_bounds", "turn_heads", "turn_costs"] if flags & TURNS else []
    if is_dissected(flags):
        return [*names, "ranks"]
    return [*names, "positions", "bounds", "heads", "costs", "halves"]


def require_little_endian() -> None:
    if sys.byteorder != "little":
        raise Error("Stored hierarchies need a little-endian machine", "0A000")


class Header:
    """The header of the format, which is checked when it is made.

    `size` is that of the whole that it announces.
    """

    def __init__(self, content: bytes | memoryview) -> None:
        require_little_endian()
        if len(content) < HEADER.size or content[: len(MAGIC)] != MAGIC:
            raise DamagedError("it does not start with a hierarchy's header")
        numbers: tuple[int, ...] = HEADER.unpack_from(content)[1:]
        self.checksum, self.version, self.flags = numbers[:3]
        self.vertices, self.arcs, self.edges, self.shortcuts, rest, self.section_count = numbers[3:]
        if self.version not in (1, version_for(self.flags)) or self.flags > KNOWN_FLAGS:
            raise Error(
                f"Stored hierarchy has format version {self.version} with options {self.flags},"
                " which this release cannot read",
                "0A000",
                hint="Upgrade pg_contraction, or build the hierarchy again.",
            )
        if max(numbers[3:7]) > MOST_ITEMS or self.section_count > MOST_SECTIONS:
            raise DamagedError("its header holds impossible counts")
        self.is_customizable = bool(self.flags & CUSTOMIZABLE)
        self.size = HEADER.size + rest
        if self.version == 1:  # there, `rest` is the labels alone
            self.size += 28 * (self.arcs + self.vertices) + 4

    def indices(self, whole: memoryview) -> dict[str, slice]:
        """Returns where the directory says that the sections lie."""
        indices, start = {}, HEADER.size + ENTRY.size * self.section_count
        for name, size in ENTRY.iter_unpack(
            whole[HEADER.size : start] if start <= len(whole) else b""
        ):
            indices[name.rstrip(b"\0").decode("latin-1")] = slice(start, start + size)
            start += size + -size % 8
        if start != self.size:
            raise DamagedError("its directory does not match its size")
        return indices

    def check_size(self, size: int) -> None:
        """Raises unless the content has the size that the header announces.

        Only a customizable hierarchy may go on, with its updates.
        """
        if size < self.size or (size > self.size and not self.is_customizable):
            raise DamagedError(f"it has {size} bytes where its header says {self.size}")


class StoredHierarchy:
    """Sections are byte views, whether of arrays just built or of a mapped file."""

    def __init__(
        self, flags: int, edges: int, shortcuts: int, sections: dict[str, memoryview]
    ) -> None:
        self.flags = flags
        self.edges = edges
        self.shortcuts = shortcuts
        self.sections = sections
        self.directed = bool(flags & DIRECTED)
        self.is_customizable = bool(flags & CUSTOMIZABLE)
        self.is_dissected = is_dissected(flags)
        self.has_opposites = bool(flags & OPPOSITES)
        self.has_turns = bool(flags & TURNS)
        self.has_measure = bool(flags & MEASURE)
        self.has_lines = bool(flags & LINES)
        self.has_all_edges = not flags & SOME_EDGES

    @classmethod
    def over(cls, content: Values) -> "StoredHierarchy":
        """Lays the sections over the bytes. It checks that they fit, and nothing in them."""
        whole = memoryview(content)
        header = Header(whole)
        header.check_size(len(whole))
        sections = {name: whole[index] for name, index in header.indices(whole).items()}
        return cls(header.flags, header.edges, header.shortcuts, sections)

    @property
    def vertices(self) -> int:
        return len(self.sections["ids"]) // 8

    @property
    def srid(self) -> int:
        """The SRID of its lines. It is zero if they have none, or if there are no lines."""
        return self.sections["line_space"].cast("q")[0] if self.has_lines else 0

    @property
    def is_geographic(self) -> bool:
        return self.has_lines and self.sections["line_space"].cast("q")[1] != 0

    def replacing(self, sections: dict[str, memoryview]) -> "StoredHierarchy":
        return StoredHierarchy(self.flags, self.edges, self.shortcuts, self.sections | sections)

    def size(self, with_derived: bool = False) -> int:
        sizes = [len(self.sections[name]) for name in self._names(with_derived)]
        return HEADER.size + sum(ENTRY.size + size + -size % 8 for size in sizes)

    def header(self, job: Job, with_derived: bool = False) -> bytes:
        """Returns the header.

        A copy with the derived sections is trusted, so it gets no checksum.
        """
        require_little_endian()
        arcs, count = len(self.sections.get("heads", b"")) // 4, len(self._names(with_derived))
        rest = self.size(with_derived) - HEADER.size
        counts = self.vertices, arcs, self.edges, self.shortcuts, rest, count
        fields = version_for(self.flags), self.flags, *counts
        checksum = zlib.crc32(HEADER.pack(MAGIC, 0, *fields)[CHECKSUM_END:])
        for piece in () if with_derived else self.body(job):
            checksum = zlib.crc32(piece, checksum)
        return HEADER.pack(MAGIC, checksum, *fields)

    def body(self, job: Job, with_derived: bool = False) -> Iterator[bytes | memoryview]:
        """Gives all that follows the header, in slices between which the job may be stopped."""
        names = self._names(with_derived)
        yield b"".join(ENTRY.pack(name.encode(), len(self.sections[name])) for name in names)
        for name in names:
            yield from slices(self.sections[name], job)
            yield bytes(-len(self.sections[name]) % 8)

    def _names(self, with_derived: bool) -> list[str]:
        return sorted(self.sections) if with_derived else stored_names(self.flags)


def slices(content: memoryview, job: Job) -> Iterator[memoryview]:
    for start in range(0, len(content), SLICE_BYTES):
        job.check()
        yield content[start : start + SLICE_BYTES]
