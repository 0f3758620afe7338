"""Flat arrays that count against a job's memory limit and are freed with their owner."""

from cython import NULL, address, bint, cast, p_char, p_double, p_void, pointer, pp_void, size_t
from cython.cimports.cpython.buffer import (
    PyBUF_SIMPLE,
    PyBuffer_FillInfo,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from cython.cimports.cpython.bytes import PyBytes_AsString, PyBytes_FromStringAndSize
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pg_contraction.engine.runtime.blocks import free_block, grow_block, new_block
from cython.cimports.pg_contraction.engine.runtime.job import Job
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64, uint64
from cython.cimports.pg_contraction.engine.runtime.system import CHECKED


class Buffer:
    """Starts as `size` zero bytes. Growing it moves it, so it must not grow once it is shared."""

    def __init__(self, job: Job, size: int64 = 0) -> None:
        self.job = job
        if size < 0 or not job.charge(size):
            job.fail_allocation()
        self.size = size
        self.data = cast(p_char, new_block(size))
        if self.data == NULL:
            job.fail_allocation()

    def __dealloc__(self) -> None:
        free_block(self.data, self.size)
        if self.job is not None:
            self.job.refund(self.size)

    def __getbuffer__(self, view: pointer[Py_buffer], flags: int32) -> None:  # noqa: F821
        PyBuffer_FillInfo(view, self, self.data, self.size, readonly=False, flags=flags)

    def try_reserve(self, size: int64) -> bint:
        """Grows to at least `size` bytes. Any thread may call this on a buffer of its own."""
        if size <= self.size:
            return True
        # A checked build leaves no slack in small buffers, so that an overrun cannot hide in it.
        if not (CHECKED and size < 4096):
            size = max(size, self.size + self.size // 2 + 256)
        if not self.job.charge(size - self.size):
            return False
        grown = cast(p_char, grow_block(self.data, self.size, size))
        if grown == NULL:
            self.job.refund(size - self.size)
            return False
        self.data = grown
        self.size = size
        return True

    def reserve(self, size: int64) -> int32:
        if size > self.size and not self.try_reserve(size):
            self.job.fail_allocation()
        return 0

    def clear(self, size: int64) -> int32:
        """Makes it at least `size` bytes, and that many zero."""
        self.reserve(size)
        for megabyte in range((size >> 20) + 1):
            memset(self.data + (megabyte << 20), 0, min(size - (megabyte << 20), 1 << 20))
            self.job.tick(min(size, 1 << 20) >> 8)
        return 0

    def first_bytes(self, size: int64) -> bytes:
        copied = PyBytes_FromStringAndSize(NULL, size)
        copy(PyBytes_AsString(copied), self.data, size, self.job)
        return copied


class Array(Buffer):
    """Records that grow in number, and tell their owner when they move. `growing` makes one."""

    def grow(self, count: int64) -> bint:
        if not self.try_reserve(count * self.item_size):
            return False
        self.items[0], self.capacity = self.data, self.size // self.item_size
        return True


def growing(job: Job, items: p_void, item_size: int64) -> Array:
    """Returns an array of records that can grow.

    `items` is the address of the pointer that is always to lead to the records.
    """
    array = Array(job)
    array.items, array.item_size = cast(pp_void, items), item_size
    array.grow(0)
    return array


def copy(target: p_void, source: p_void, size: int64, job: Job) -> int32:
    """Copies memory in a way that can be cancelled, since new pages may take a second for each few
    hundred MB.
    """
    for megabyte in range((size >> 20) + 1):
        start = megabyte << 20
        memcpy(
            cast(p_char, target) + start, cast(p_char, source) + start, min(size - start, 1 << 20)
        )
        job.tick(min(size, 1 << 20) >> 8)
    return 0


def blank_bytes(job: Job, size: int64) -> bytes:
    """Returns bytes for a kernel to fill through a `View`, before anybody else sees them.

    That spares a copy.
    """
    job.require(size)
    return PyBytes_FromStringAndSize(NULL, size)


def zeroed_bytes(job: Job, size: int) -> memoryview:
    return memoryview(cast(object, Buffer(job, size)))


class View:
    """Another object's contiguous bytes, read as `count` items in the machine's byte order."""

    def __init__(self, source: object, item_size: int32) -> None:
        PyObject_GetBuffer(source, address(self.borrowed), PyBUF_SIMPLE)
        self.data = cast(p_char, self.borrowed.buf)
        self.count = self.borrowed.len // item_size
        misaligned = cast(size_t, self.data) % (8 if item_size % 8 == 0 else min(item_size, 4)) != 0
        if self.borrowed.len % item_size or (misaligned and self.count):
            raise ValueError(f"expected whole, aligned items of {item_size} bytes")

    def __len__(self) -> int:
        return self.count

    def __dealloc__(self) -> None:
        PyBuffer_Release(address(self.borrowed))


class Kernel:
    """A piece of a job that owns arrays of fixed size, each zeroed at first."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.buffers: list[Buffer] = []

    def own(self, size: int64) -> Buffer:
        self.buffers.append(Buffer(self.job, size))
        return self.buffers[-1]

    def allocate(self, items: p_void, count: int64, item_size: int64) -> int32:
        """Allocates an array of records.

        `items` is the address of the pointer that is to lead to them.
        """
        cast(pp_void, items)[0] = self.own(count * item_size).data
        return 0

    def flags(self, count: int64) -> p_char:
        return cast(p_char, self.own(count).int32s())

    def int32s(self, count: int64) -> pointer[int32]:
        return self.own(4 * count).int32s()

    def int64s(self, count: int64) -> pointer[int64]:
        return self.own(8 * count).int64s()

    def uint64s(self, count: int64) -> pointer[uint64]:
        return cast(pointer[uint64], self.int64s(count))

    def doubles(self, count: int64) -> p_double:
        return self.own(8 * count).doubles()

    def filled_int32s(self, count: int64, value: int32) -> pointer[int32]:
        values = self.int32s(count)
        for index in range(count):
            values[index] = value
            if index & 0xFFFF == 0:
                self.job.tick(0xFFFF)
        return values
