"""Arrays by name, which kernels make and read, and the stored format writes out."""

from cython import NULL, cast, p_void, pp_void
from cython.cimports.pg_contraction.engine.runtime.job import Job
from cython.cimports.pg_contraction.engine.runtime.memory import Buffer, View
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64


class Sections:
    """A set of named arrays.

    Its methods take the address of the pointer that is to lead to an array.
    """

    def __init__(self, job: Job, arrays: dict[str, memoryview]) -> None:
        self.job = job
        self.arrays = arrays
        self.views: list[View] = []

    def add(self, name: str, items: p_void, count: int64, item_size: int64) -> int32:
        """Makes an array of zeros."""
        buffer = Buffer(self.job, count * item_size)
        self.arrays[name] = memoryview(buffer)
        self.bind(name, items, item_size)
        return 0

    def cut(self, name: str, size: int64) -> int32:
        self.arrays[name] = self.arrays[name][:size]
        return 0

    def bind(self, name: str, items: p_void, item_size: int64) -> int64:
        """Returns the number of items. A missing array has none, and its pointer is NULL."""
        cast(pp_void, items)[0] = NULL
        if name not in self.arrays:
            return 0
        view = View(self.arrays[name], item_size)
        self.views.append(view)
        cast(pp_void, items)[0] = view.data
        return view.count
