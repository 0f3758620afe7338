"""Blocks for millions of short lists, cut from slabs that are freed all at once."""

from cython import NULL, cast, declare, p_char, p_void, pointer, pp_void, void
from cython.cimports.pg_contraction.engine.runtime.blocks import free_block, new_block
from cython.cimports.pg_contraction.engine.runtime.job import Job
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64
from cython.cimports.pg_contraction.engine.runtime.system import CHECKED, leading_zeros, lowest_bit

LARGEST_SLAB = declare(int64, 16 << 20)
SLAB_HEADER = declare(int64, 16)  # the slab before it, and its own size


def capacity_for(count: int32) -> int32:
    """Blocks come in powers of two."""
    return 2 if count <= 2 else 1 << (64 - leading_zeros(count - 1))


class Slabs:
    """A pool of small blocks, for one thread at a time.

    A block may be given to another pool that lives as long.
    """

    def __init__(self, job: Job, item_size: int64) -> None:
        self.job = job
        self.item_size = item_size
        self.charged = self.room = 0
        self.last_slab = self.unused = NULL

    def __dealloc__(self) -> None:
        while self.last_slab != NULL:
            slab = self.last_slab
            self.last_slab = cast(pp_void, slab)[0]
            free_block(slab, cast(pointer[int64], slab)[1])
        if self.job is not None:
            self.job.refund(self.charged)

    def take(self, capacity: int32) -> p_void:
        """Returns a block for `capacity` items, or NULL if memory is refused."""
        block = self.free_blocks[lowest_bit(capacity)]
        if block != NULL:
            self.free_blocks[lowest_bit(capacity)] = cast(pp_void, block)[0]
            return block
        size = capacity * self.item_size
        if size > self.room:
            # In a checked build each block is an allocation, which the sanitizer then guards.
            room = size if CHECKED else max(size, min(self.charged + 4096, LARGEST_SLAB))
            if not self.job.charge(room):
                return NULL
            slab = new_block(SLAB_HEADER + room)
            if slab == NULL:
                self.job.refund(room)
                return NULL
            self.charged += room
            cast(pointer[int64], slab)[1] = SLAB_HEADER + room
            cast(pp_void, slab)[0] = self.last_slab
            self.last_slab = slab
            self.unused = cast(p_char, slab) + SLAB_HEADER
            self.room = room
        self.unused += size
        self.room -= size
        return self.unused - size

    def give(self, block: p_void, capacity: int32) -> void:
        if capacity > 0:
            cast(pp_void, block)[0] = self.free_blocks[lowest_bit(capacity)]
            self.free_blocks[lowest_bit(capacity)] = block
