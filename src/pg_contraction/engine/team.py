"""Threads that share a loop. They never touch Python, take no signal, and end with the `with`."""

import cython
from cython.cimports.pg_contraction.engine.job import Job, now
from cython.cimports.pg_contraction.engine.memory import Kernel
from cython.cimports.pg_contraction.engine.system import (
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
SPIN_SECONDS = cython.declare(cython.double, 0.001)


class Task(Kernel):
    def work(self, worker: cython.int, begin: cython.longlong, end: cython.longlong) -> cython.void:
        """Does the items from `begin` up to `end`. Worker 0 is the calling thread."""


class Team(Kernel):
    def __init__(self, job: Job, size: cython.int) -> None:
        Kernel.__init__(self, job)
        self.size = size
        self.threads = cython.cast(
            cython.pointer[pthread_t], self.allocate(size, cython.sizeof(pthread_t))
        )
        self.started = 0
        self.error: BaseException | None = None
        self.is_open = self.is_closing = False
        self.halted = self.generation = self.next_index = self.busy = self.numbered = 0

    def __enter__(self) -> None:
        self.lock: object
        self.wake: object
        pthread_mutex_init(cython.address(self.lock), cython.NULL)
        pthread_cond_init(cython.address(self.wake), cython.NULL)
        # A new thread inherits the mask, so no signal can reach it even as it starts.
        masks = cython.declare(sigset_t[2])
        sigfillset(cython.address(masks[0]))
        pthread_sigmask(SIG_SETMASK, cython.address(masks[0]), cython.address(masks[1]))
        team = cython.cast(cython.p_void, self)
        for index in range(self.size - 1):
            # Fewer threads give the same result, so a refusal is no error.
            if pthread_create(self.threads + index, cython.NULL, thread_main, team) != 0:
                break
            self.started += 1
        pthread_sigmask(SIG_SETMASK, cython.address(masks[1]), cython.NULL)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        with cython.nogil:
            self.announce(True)
            for index in range(self.started):
                pthread_join(self.threads[index], cython.NULL)
        pthread_cond_destroy(cython.address(self.wake))
        pthread_mutex_destroy(cython.address(self.lock))

    def run(self, task: Task, count: cython.longlong, chunk: cython.longlong) -> cython.int:
        """Shares `count` items out, `chunk` at a time, and returns when all are done."""
        self.task = cython.cast(cython.p_void, task)
        self.count, self.chunk, self.next_index = count, chunk, 0
        if self.started == 0 or count <= chunk:
            self.drain(0)
        else:
            self.announce(False)
            self.drain(0)
            pthread_mutex_lock(cython.address(self.lock))
            self.is_open = False
            pthread_mutex_unlock(cython.address(self.lock))
            waiting_since = now()
            while atomic_load(cython.address(self.busy), SEQUENTIAL) > 0:
                self.must_stop(0, 1000)
                if now() - waiting_since < SPIN_SECONDS:
                    sched_yield()
                else:
                    usleep(100)
        if self.halted:
            with cython.gil:
                self.raise_failure()
        return 0

    def announce(self, is_closing: cython.bint) -> cython.void:
        pthread_mutex_lock(cython.address(self.lock))
        self.is_open, self.is_closing = not is_closing, is_closing
        atomic_add(cython.address(self.generation), 1, SEQUENTIAL)
        pthread_cond_broadcast(cython.address(self.wake))
        pthread_mutex_unlock(cython.address(self.lock))

    def drain(self, worker: cython.int) -> cython.void:
        while not self.must_stop(worker, self.chunk):
            begin = atomic_add(cython.address(self.next_index), self.chunk, SEQUENTIAL)
            if begin >= self.count:
                break
            cython.cast(Task, self.task).work(worker, begin, min(begin + self.chunk, self.count))

    def serve(self) -> cython.void:
        worker = (
            cython.cast(cython.int, atomic_add(cython.address(self.numbered), 1, SEQUENTIAL)) + 1
        )
        seen: cython.longlong = 0
        is_closing: cython.bint = False
        while not is_closing:
            idle_since = now()
            while (
                atomic_load(cython.address(self.generation), SEQUENTIAL) == seen
                and now() - idle_since < SPIN_SECONDS
            ):
                sched_yield()
            pthread_mutex_lock(cython.address(self.lock))
            while self.generation == seen:
                pthread_cond_wait(cython.address(self.wake), cython.address(self.lock))
            seen, is_closing = self.generation, self.is_closing
            # A thread that wakes late stays out, so that nobody has to wait for it.
            joins: cython.int = self.is_open
            atomic_add(cython.address(self.busy), joins, SEQUENTIAL)
            pthread_mutex_unlock(cython.address(self.lock))
            if joins:
                self.drain(worker)
                atomic_add(cython.address(self.busy), -1, SEQUENTIAL)

    def must_stop(self, worker: cython.int, work: cython.longlong) -> cython.bint:
        """Stands in for `Job.tick` inside a task, where nothing may raise."""
        if worker == 0:
            self.job.countdown -= work
            if self.job.countdown <= 0 and not self.halted and self.job.report_is_due():
                self.report()
        return atomic_load(cython.address(self.halted), SEQUENTIAL) != 0

    def report(self) -> cython.void:
        with cython.gil:
            try:
                self.job.report()
            except BaseException as error:
                self.error = error
                self.halt()

    def halt(self) -> cython.void:
        """Stops all workers. A task calls this when it is refused memory."""
        atomic_store(cython.address(self.halted), 1, SEQUENTIAL)

    def raise_failure(self) -> cython.int:
        error, self.error = self.error, None
        if error is not None:
            raise error
        return self.job.fail_allocation()


def thread_main(team: cython.p_void) -> cython.p_void:
    cython.cast(Team, team).serve()
    return cython.NULL
