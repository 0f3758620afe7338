"""Raw memory. Large blocks are mapped directly, so that freeing them returns them to the system.

Left to malloc, each thread's heap would keep up to 64 MB for the life of a connection.
"""

import sys

from cython import NULL, bint, cast, declare, p_void, void
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64
from cython.cimports.pg_contraction.engine.runtime.system import (
    CHECKED,
    RTLD_DEFAULT,
    RemapFunction,
)
from cython.cimports.posix.dlfcn import dlsym
from cython.cimports.posix.mman import (
    MAP_ANON,
    MAP_FAILED,
    MAP_PRIVATE,
    PROT_READ,
    PROT_WRITE,
    madvise,
    mmap,
    munmap,
)

# These are Linux's alone. Elsewhere, and under a sanitizer, malloc serves all sizes.
MAPS = declare(bint, sys.platform == "linux" and not CHECKED)
mremap = declare(RemapFunction, cast(RemapFunction, dlsym(RTLD_DEFAULT, b"mremap")))
MAY_MOVE = declare(int32, 1)
HUGE_PAGES = declare(int32, 14)


def is_mapped(size: int64) -> bint:
    """Returns whether a block of that size gets a mapping of its own.

    A smaller block would fault in small pages at each use, which doubles a sweep's time.
    """
    return MAPS and size >= 4 << 20


def advised(mapping: p_void, size: int64) -> p_void:
    """Asks the system for huge pages.

    Graph work jumps about in memory, and small pages make each jump a miss in the TLB too.
    """
    if mapping == MAP_FAILED:
        return NULL
    madvise(mapping, size, HUGE_PAGES)
    return mapping


def new_block(size: int64) -> p_void:
    """Returns a block of zeros, or NULL if the system refuses."""
    if not is_mapped(size):
        return calloc(max(size, 1), 1)
    mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0)
    return advised(mapping, size)


def grow_block(block: p_void, size: int64, new_size: int64) -> p_void:
    """Returns a larger block, or NULL if the system refuses. Then the block is as it was."""
    if is_mapped(size):
        return advised(mremap(block, size, new_size, MAY_MOVE), new_size)
    if not is_mapped(new_size):
        return realloc(block, new_size)
    grown = new_block(new_size)
    if grown != NULL:
        memcpy(grown, block, size)
        free(block)
    return grown


def free_block(block: p_void, size: int64) -> void:
    if block != NULL and is_mapped(size):
        munmap(block, size)
    else:
        free(block)
