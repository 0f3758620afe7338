"""Threads that share a loop. They never touch Python, take no signal, and end with the `with`."""

from cython import NULL, address, bint, cast, declare, double, gil, nogil, p_void, sizeof, void
from cython.cimports.pg_contraction.engine.runtime.job import Job, now
from cython.cimports.pg_contraction.engine.runtime.memory import Kernel
from cython.cimports.pg_contraction.engine.runtime.numbers import int32, int64
from cython.cimports.pg_contraction.engine.runtime.system import (
    SEQUENTIAL,
    SIG_SETMASK,
    atomic_add,
    atomic_load,
    atomic_store,
    pthread_cond_broadcast,
    pthread_cond_destroy,
    pthread_cond_init,
    pthread_cond_wait,
    pthread_create,
    pthread_join,
    pthread_mutex_destroy,
    pthread_mutex_init,
    pthread_mutex_lock,
    pthread_mutex_unlock,
    pthread_sigmask,
    pthread_t,
    sched_yield,
)
from cython.cimports.posix.signal import sigfillset, sigset_t
from cython.cimports.posix.unistd import usleep

# Loops follow each other within microseconds, and waking a sleeping thread takes far longer.
SPIN_SECONDS = declare(double, 0.001)


class Task(Kernel):
    def work(self, worker: int32, begin: int64, end: int64) -> void:
        """Does the items from `begin` up to `end`. Worker 0 is the calling thread."""


class ThreadPool(Kernel):
    def __init__(self, job: Job, size: int32) -> None:
        Kernel.__init__(self, job)
        self.size = size
        self.allocate(address(self.threads), size, sizeof(pthread_t))
        self.error: BaseException | None = None
        self.started = self.halted = 0

    def __enter__(self) -> None:
        self.is_open = self.is_closing = False
        self.started = self.generation = self.next_index = self.busy = self.numbered = 0
        pthread_mutex_init(address(self.lock), NULL)
        pthread_cond_init(address(self.wake), NULL)
        # A new thread inherits the mask, so no signal can reach it even as it starts.
        masks = declare(sigset_t[2])
        sigfillset(address(masks[0]))
        pthread_sigmask(SIG_SETMASK, address(masks[0]), address(masks[1]))
        pool = cast(p_void, self)
        for index in range(self.size - 1):
            # Fewer threads give the same result, so a refusal is no error.
            if pthread_create(self.threads + index, NULL, thread_main, pool) != 0:
                break
            self.started += 1
        pthread_sigmask(SIG_SETMASK, address(masks[1]), NULL)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        with nogil:
            self.announce(is_closing=True)
            for index in range(self.started):
                pthread_join(self.threads[index], NULL)
        pthread_cond_destroy(address(self.wake))
        pthread_mutex_destroy(address(self.lock))

    def run(self, task: Task, count: int64, chunk: int64) -> int32:
        """Shares `count` items out, `chunk` at a time, and returns when all are done."""
        self.task = cast(p_void, task)
        self.count, self.chunk, self.next_index = count, chunk, 0
        if self.started == 0 or count <= chunk:
            self.drain(0)
        else:
            self.announce(is_closing=False)
            self.drain(0)
            pthread_mutex_lock(address(self.lock))
            self.is_open = False
            pthread_mutex_unlock(address(self.lock))
            waiting_since = now()
            while atomic_load(address(self.busy), SEQUENTIAL) > 0:
                self.must_stop(0, 1000)
                if now() - waiting_since < SPIN_SECONDS:
                    sched_yield()
                else:
                    usleep(100)
        if self.halted:
            with gil:
                self.raise_failure()
        return 0

    def announce(self, is_closing: bint) -> void:
        pthread_mutex_lock(address(self.lock))
        self.is_open, self.is_closing = not is_closing, is_closing
        atomic_add(address(self.generation), 1, SEQUENTIAL)
        pthread_cond_broadcast(address(self.wake))
        pthread_mutex_unlock(address(self.lock))

    def drain(self, worker: int32) -> void:
        while not self.must_stop(worker, self.chunk):
            begin = atomic_add(address(self.next_index), self.chunk, SEQUENTIAL)
            if begin >= self.count:
                break
            cast(Task, self.task).work(worker, begin, min(begin + self.chunk, self.count))

    def serve(self) -> void:
        worker = cast(int32, atomic_add(address(self.numbered), 1, SEQUENTIAL)) + 1
        seen: int64 = 0
        is_closing: bint = False
        while not is_closing:
            idle_since = now()
            while (
                atomic_load(address(self.generation), SEQUENTIAL) == seen
                and now() - idle_since < SPIN_SECONDS
            ):
                sched_yield()
            pthread_mutex_lock(address(self.lock))
            while self.generation == seen:
                pthread_cond_wait(address(self.wake), address(self.lock))
            seen, is_closing = self.generation, self.is_closing
            # A thread that wakes late stays out, so that nobody has to wait for it.
            joins: int32 = self.is_open
            atomic_add(address(self.busy), joins, SEQUENTIAL)
            pthread_mutex_unlock(address(self.lock))
            if joins:
                self.drain(worker)
                atomic_add(address(self.busy), -1, SEQUENTIAL)

    def must_stop(self, worker: int32, work: int64) -> bint:
        """Stands in for `Job.tick` inside a task, where nothing may raise."""
        if worker == 0:
            self.job.countdown -= work
            if self.job.countdown <= 0 and not self.halted and self.job.report_is_due():
                self.report()
        return atomic_load(address(self.halted), SEQUENTIAL) != 0

    def report(self) -> void:
        with gil:
            try:
                self.job.report()
            except BaseException as error:
                self.error = error
                self.halt()

    def halt(self) -> void:
        """Stops all workers. A task calls this when it is refused memory."""
        atomic_store(address(self.halted), 1, SEQUENTIAL)

    def raise_failure(self) -> int32:
        error, self.error = self.error, None
        if error is not None:
            raise error
        return self.job.fail_allocation()


def thread_main(pool: p_void) -> p_void:
    cast(ThreadPool, pool).serve()
    return NULL
