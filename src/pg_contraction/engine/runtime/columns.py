"""Results as batches of columns, so that no result is ever held whole."""

from collections.abc import Iterator
from types import GenericAlias

from cython import NULL, bint, cast, gil, nogil
from cython.cimports.pg_contraction.engine.runtime.job import Job
from cython.cimports.pg_contraction.engine.runtime.memory import Buffer, Kernel, View, copy
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64
from cython.cimports.pg_contraction.engine.runtime.sorting import drop_repeats, sort_ids


class Column(Buffer):
    """A growing list of int64 or of float64."""

    def __init__(self, job: Job, holds_floats: bint = False) -> None:
        Buffer.__init__(self, job)
        self.holds_floats = holds_floats
        self.count = 0

    def sort_from(self, start: int64, scratch: Buffer) -> int32:
        """Makes the values from `start` on ascending and distinct."""
        tail = self.int64s() + start
        sort_ids(tail, NULL, self.count - start, scratch)
        self.count = start + drop_repeats(tail, self.count - start)
        return 0

    def view(self) -> memoryview:
        """Returns its bytes, which are valid until it next changes."""
        return memoryview(self)[: 8 * self.count]

    def tobytes(self) -> bytes:
        return self.first_bytes(8 * self.count)


def column_of(job: Job, ids: object) -> Column:
    """Returns a copy of an int64 buffer."""
    given, column = View(ids, 8), Column(job)
    column.reserve(8 * given.count)
    copy(column.data, given.data, 8 * given.count, job)
    column.count = given.count
    return column


def distinct_ids(job: Job, ids: object) -> Column:
    """Returns the values of an int64 buffer, ascending and once each."""
    column = column_of(job, ids)
    column.sort_from(0, Buffer(job))
    return column


class Lists:
    """A column of lists of int64: list i is `values[bounds[i]:bounds[i + 1]]`."""

    def __init__(self, job: Job) -> None:
        self.values = Column(job)
        self.bounds = Column(job)

    def end_list(self) -> int32:
        return self.bounds.put(self.values.count)


class Blobs(Buffer):
    """A column of byte strings: value i has `sizes[i]` bytes from `starts[i]`, counting from 1."""

    def __init__(self, job: Job) -> None:
        Buffer.__init__(self, job)
        self.starts, self.sizes = Column(job), Column(job)
        self.used = self.start = 0

    def end_value(self) -> int32:
        self.starts.put(self.start + 1)
        self.sizes.put(self.used - self.start)
        self.start = self.used
        return 0

    def values(self) -> list[bytes]:
        starts, sizes = self.starts.int64s(), self.sizes.int64s()
        return [(self.data + starts[i] - 1)[: sizes[i]] for i in range(self.sizes.count)]

    def view(self) -> memoryview:
        return memoryview(self)[: self.used]


class Rows(Kernel):
    """Iterates over batches: columns by name, which stay valid until the next batch.

    `row_type` is one of `pg_contraction.rows`. What is not a float, a list or bytes is an int64.
    """

    def __init__(self, job: Job, row_type: type) -> None:
        Kernel.__init__(self, job)
        self.columns: dict[str, object] = {}
        for name, kind in row_type.__annotations__.items():
            if isinstance(kind, GenericAlias):
                self.columns[name] = Lists(job)
            else:
                self.columns[name] = Blobs(job) if kind is bytes else Column(job, kind is float)

    def fill(self) -> bint:
        """Writes the next batch into the emptied columns; false when no row was left."""
        with gil:
            raise NotImplementedError

    def __iter__(self) -> Iterator[dict[str, object]]:
        # Raising StopIteration from a kernel would cost more than a whole query.
        return iter(self.next_batch, None)

    def next_batch(self) -> dict[str, object] | None:
        for column in self.columns.values():
            if isinstance(column, Column):
                cast(Column, column).count = 0
            elif isinstance(column, Lists):
                lists: Lists = column
                lists.values.count = lists.bounds.count = 0
                lists.end_list()
            else:
                blobs: Blobs = column
                blobs.used = blobs.start = blobs.starts.count = blobs.sizes.count = 0
        with nogil:
            filled = self.fill()
        return self.columns if filled else None
