"""What all kernels run on: jobs, memory, threads, sorting, heaps and columns. It knows no graph."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from pg_contraction.engine.runtime.columns import Blobs, Column, Lists, Rows
from pg_contraction.engine.runtime.job import Job, trim_heap
from pg_contraction.engine.runtime.machine import usable_cpus, usable_memory
from pg_contraction.engine.runtime.memory import zeroed_bytes
from pg_contraction.engine.runtime.sections import Sections

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer as Values
else:
    Values = object  # contiguous bytes, which a kernel reads as int64 or float64

__all__ = [
    "Batch",
    "Blobs",
    "Column",
    "Job",
    "Lists",
    "Progress",
    "Rows",
    "Sections",
    "Values",
    "trim_heap",
    "usable_cpus",
    "usable_memory",
    "zeroed_bytes",
]

Batch = dict[str, Column | Lists | Blobs]
Progress = Callable[[str, float | None], object]
