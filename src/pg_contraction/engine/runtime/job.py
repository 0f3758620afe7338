"""One call's allowance of memory and threads, and its line back to the caller."""

from collections.abc import Callable

from cython import NULL, address, bint, cast, declare, double, gil, p_const_char, void
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64
from cython.cimports.pg_contraction.engine.runtime.system import (
    RTLD_DEFAULT,
    SEQUENTIAL,
    TrimFunction,
    atomic_add,
)
from cython.cimports.posix.dlfcn import dlsym
from cython.cimports.posix.time import CLOCK_MONOTONIC, clock_gettime, timespec

from pg_contraction.errors import LimitError

REPORT_SECONDS = declare(double, 0.02)
WORK_BETWEEN_CLOCK_READS = declare(int64, 20_000)
TRIM_ABOVE_BYTES = declare(int64, 8 << 20)
# glibc keeps freed blocks for the process; other C libraries lack both the habit and the cure.
malloc_trim = declare(TrimFunction, cast(TrimFunction, dlsym(RTLD_DEFAULT, b"malloc_trim")))


def now() -> double:
    moment = declare(timespec)
    clock_gettime(CLOCK_MONOTONIC, address(moment))
    return moment.tv_sec + moment.tv_nsec * 1e-9


def trim_heap() -> void:
    """Hands freed memory back to the system."""
    if malloc_trim != NULL:
        malloc_trim(0)


class Job:
    """One call's allowance of memory and threads.

    `progress(phase, fraction)` runs on the calling thread about 50 times a second. The fraction is
    None where the end is unknown. What it raises stops the work. `max_count` is the index width:
    the most edges, vertices or arcs for which twice the count still fits 32 bits.
    """

    def __init__(
        self,
        max_memory: int = 1 << 62,
        threads: int = 1,
        progress: Callable[[str, float | None], object] | None = None,
        max_count: int = (1 << 30) - 2,
    ) -> None:
        self.max_memory = min(max_memory, 1 << 62)
        self.max_count = max_count
        self.threads = max(1, threads)
        self.progress = progress
        self.phase = "starting"
        self.used = 0
        self.peak = 0
        self.over_limit = self.is_lent = self.is_abandoned = False
        self.done = 0.0
        self.total = 0.0
        self.countdown = WORK_BETWEEN_CLOCK_READS
        self.started = self.last_report = now()

    def __dealloc__(self) -> None:
        if self.peak > TRIM_ABOVE_BYTES:
            trim_heap()

    def for_thread(self) -> "Job":
        """Returns a job that shares this one's memory and reports nothing, for another thread."""
        child: Job = Job(self.max_memory, max_count=self.max_count)
        child.parent, child.phase, child.is_lent = self, self.phase, True
        return child

    def charge(self, size: int64) -> bint:
        """Counts `size` bytes against the limit, unless they pass it. Any thread may call this."""
        if self.parent is not None:
            self.over_limit = not self.parent.charge(size)
            return not self.over_limit
        used = atomic_add(address(self.used), size, SEQUENTIAL) + size
        if used > self.max_memory:
            self.refund(size)
            self.over_limit = True
            return False
        self.peak = max(self.peak, used)
        return True

    def refund(self, size: int64) -> void:
        if self.parent is not None:
            self.parent.refund(size)
        else:
            atomic_add(address(self.used), -size, SEQUENTIAL)

    def fail_allocation(self) -> int32:
        """Raises the error for an allocation that the limit or the system has just refused."""
        with gil:
            if not self.over_limit:
                raise LimitError(f"Out of memory while {self.phase}", "53200")
            self.over_limit = False
            raise LimitError(
                f"Memory needed exceeds max_memory ({self.max_memory >> 10} kB)",
                "53400",
                detail=f"The limit was reached while {self.phase}.",
            )

    def require(self, size: double) -> int32:
        """Fails unless `size` more bytes would fit: for results, which the caller holds."""
        if size > self.max_memory - self.used:
            self.over_limit = True
            self.fail_allocation()
        return 0

    def fail_count(self, things: p_const_char) -> int32:
        with gil:
            raise LimitError(f"Too many {things.decode()}: the most is {self.max_count}")

    def begin(self, phase: str, total: double) -> int32:
        """Starts a phase of `total` steps; zero if their number is unknown."""
        self.phase = phase
        self.total = total
        self.done = 0
        return self.poll()

    def count_steps(self, steps: int64) -> None:
        """Counts steps of progress for a loop in plain Python, as `advance` does for kernels."""
        self.done += steps
        self.poll()

    def check_room(self, size: double) -> None:
        """Raises unless there is room for memory that plain Python holds, as `require` does for
        kernels.
        """
        self.require(size)
        self.peak = max(self.peak, self.used + cast(int64, size))

    def seconds(self) -> float:
        return now() - self.started

    def check(self) -> int32:
        """Lets a loop in plain Python be cancelled, as `tick` does for kernels."""
        return self.poll()

    def poll(self) -> int32:
        if self.is_abandoned:
            with gil:
                raise InterruptedError
        if self.report_is_due() and not self.is_lent:
            with gil:
                self.report()
        return 0

    def report_is_due(self) -> bint:
        self.countdown = WORK_BETWEEN_CLOCK_READS
        return now() - self.last_report >= REPORT_SECONDS

    def report(self) -> int32:
        self.last_report = now()
        PyErr_CheckSignals()
        if self.progress is not None:
            self.progress(self.phase, min(self.done / self.total, 1.0) if self.total > 0 else None)
        return 0
