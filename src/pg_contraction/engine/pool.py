"""Blocks for millions of short lists, cut from slabs that are freed all at once."""

import cython
from cython.cimports.pg_contraction.engine.blocks import free_block, new_block
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.system import CHECKED, leading_zeros, lowest_bit

LARGEST_SLAB = cython.declare(cython.longlong, 16 << 20)
SLAB_HEADER = cython.declare(cython.longlong, 16)  # the slab before it, and its own size


def capacity_for(count: cython.int) -> cython.int:
    """Blocks come in powers of two."""
    return 2 if count <= 2 else 1 << (64 - leading_zeros(count - 1))


class Pool:
    """For one thread at a time. A block may be given to another pool that lives as long."""

    def __init__(self, job: Job, item_size: cython.longlong) -> None:
        self.job = job
        self.item_size = item_size
        self.charged = self.room = 0
        self.last_slab = self.unused = cython.NULL
        self.free_blocks: cython.p_void[32]

    def __dealloc__(self) -> None:
        while self.last_slab != cython.NULL:
            slab = self.last_slab
            self.last_slab = cython.cast(cython.pp_void, slab)[0]
            free_block(slab, cython.cast(cython.p_longlong, slab)[1])
        if self.job is not None:
            self.job.refund(self.charged)

    def take(self, capacity: cython.int) -> cython.p_void:
        """A block for `capacity` items, or NULL if memory is refused."""
        block = self.free_blocks[lowest_bit(capacity)]
        if block != cython.NULL:
            self.free_blocks[lowest_bit(capacity)] = cython.cast(cython.pp_void, block)[0]
            return block
        size = capacity * self.item_size
        if size > self.room:
            # In a checked build each block is an allocation, which the sanitizer then guards.
            room = size if CHECKED else max(size, min(self.charged + 4096, LARGEST_SLAB))
            if not self.job.charge(room):
                return cython.NULL
            slab = new_block(SLAB_HEADER + room)
            if slab == cython.NULL:
                self.job.refund(room)
                return cython.NULL
            self.charged += room
            cython.cast(cython.p_longlong, slab)[1] = SLAB_HEADER + room
            cython.cast(cython.pp_void, slab)[0] = self.last_slab
            self.last_slab = slab
            self.unused = cython.cast(cython.p_char, slab) + SLAB_HEADER
            self.room = room
        self.unused += size
        self.room -= size
        return self.unused - size

    def give(self, block: cython.p_void, capacity: cython.int) -> cython.void:
        if capacity > 0:
            cython.cast(cython.pp_void, block)[0] = self.free_blocks[lowest_bit(capacity)]
            self.free_blocks[lowest_bit(capacity)] = block
