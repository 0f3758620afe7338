"""The blocks of changed costs that may follow a customizable hierarchy."""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from pg_contraction.engine.runtime import Values
from pg_contraction.errors import DamagedError

# checksum of all that follows it, the hierarchy's checksum, the block's number, its changes
BLOCK_HEADER = struct.Struct("<IIII")


class NewCosts(NamedTuple):
    """The columns of an update as it is given: int64 ids and float64 costs.

    Without reverse costs, those stay as they are.
    """

    ids: Values
    costs: Values
    reverse_costs: Values | None


class Changes(NamedTuple):
    """Edges by their numbers (int32), and for each its cost and its reverse cost (float64)."""

    edges: bytes = b""
    costs: bytes = b""

    @property
    def edge_count(self) -> int:
        return len(self.edges) // 4

    def then(self, later: "Changes") -> "Changes":
        return Changes(self.edges + later.edges, self.costs + later.costs)

    def part(self, start: int, count: int) -> "Changes":
        return Changes(
            self.edges[4 * start : 4 * (start + count)],
            self.costs[16 * start : 16 * (start + count)],
        )

    def by_edge(self) -> dict[bytes, bytes]:
        """Returns each edge's last costs. It is for a few changes."""
        return dict(zip(_pieces(self.edges, 4), _pieces(self.costs, 16), strict=True))

    def block(self, hierarchy_checksum: int, number: int) -> bytes:
        rest = BLOCK_HEADER.pack(0, hierarchy_checksum, number, self.edge_count)[4:]
        rest += self.costs + self.edges
        return struct.pack("<I", zlib.crc32(rest)) + rest


def _pieces(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]


def block_size(changes: int) -> int:
    return BLOCK_HEADER.size + 20 * changes


def read_blocks(
    content: bytes | memoryview, hierarchy_checksum: int, number: int = 0
) -> Iterator[Changes]:
    rest = memoryview(content)
    while len(rest) > 0:
        if len(rest) < BLOCK_HEADER.size:
            raise DamagedError("an update is cut short")
        checksum, owner, own_number, count = BLOCK_HEADER.unpack_from(rest)
        middle = BLOCK_HEADER.size + 16 * count
        end = block_size(count)
        if end > len(rest) or zlib.crc32(rest[4:end]) != checksum:
            raise DamagedError("an update's checksum is wrong")
        if (owner, own_number) != (hierarchy_checksum, number):
            raise DamagedError("an update is missing, or belongs to another hierarchy")
        yield Changes(bytes(rest[middle:end]), bytes(rest[BLOCK_HEADER.size : middle]))
        rest, number = rest[end:], number + 1
