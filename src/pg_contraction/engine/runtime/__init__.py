"""What all kernels run on: jobs, memory, threads, sorting, heaps and columns. It knows no graph."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from pg_contraction.engine.runtime.columns import Blobs, Column, Lists, Rows
from pg_contraction.engine.runtime.job import Job, trim_heap
from pg_contraction.engine.runtime.machine import usable_cpus, usable_memory
from pg_contraction.engine.runtime.memory import zeroed_bytes
from pg_contraction.engine.runtime.sections import Sections

if TYPE_CHECKING:
    from threading import Thread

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
    "share_out",
    "start_thread",
    "trim_heap",
    "usable_cpus",
    "usable_memory",
    "zeroed_bytes",
]

Batch = dict[str, Column | Lists | Blobs]
Progress = Callable[[str, float | None], object]
Result = TypeVar("Result")

# Most connections never start one of Python's threads, so these two functions import late.


def start_thread(work: Callable[[], object]) -> "Thread | None":
    """Starts a thread that takes no signal. It returns None if the system has none to spare."""
    from pg_contraction.engine.runtime import python_threads

    return python_threads.start_thread(work)


def share_out(job: Job, tasks: Sequence[Callable[[Job], Result]]) -> list[Result]:
    """Runs tasks on the job's threads, and returns their results in order.

    Each gets a job of its own, so unlike the work of a `ThreadPool` it may tick and raise.
    """
    if min(job.threads, len(tasks)) <= 1:
        return [task(job) for task in tasks]
    from pg_contraction.engine.runtime import python_threads

    return python_threads.share_out(job, tasks)
