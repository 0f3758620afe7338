"""Python's threads, for work that may raise. Like a pool's, they take no signal."""

import signal
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from pg_contraction.engine.runtime.job import Job

Result = TypeVar("Result")
WAITING_SECONDS = 0.02


def start_thread(work: Callable[[], object]) -> threading.Thread | None:
    thread = threading.Thread(target=work)
    mask = signal.pthread_sigmask(signal.SIG_SETMASK, signal.valid_signals())
    try:
        thread.start()
    except RuntimeError:
        return None
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return thread


def share_out(job: Job, tasks: Sequence[Callable[[Job], Result]]) -> list[Result]:
    """Runs tasks while the calling thread reports. A failure anywhere abandons all of them."""
    pending, results, errors = iter(enumerate(tasks)), {}, {}
    jobs = [job.for_thread() for _ in range(min(job.threads, len(tasks)))]

    def serve(own: Job) -> None:
        for index, task in pending:
            try:
                results[index] = task(own)
            except BaseException as error:
                errors[index] = error
                return

    threads = []
    try:
        for own in jobs:
            if thread := start_thread(partial(serve, own)):
                threads.append(thread)
        for thread in threads:
            while thread.is_alive() and not errors:
                thread.join(WAITING_SECONDS)
                job.check()
        failure = dict(errors)  # without those that abandoning will cause
    finally:
        for own in jobs:
            own.is_abandoned = True
        for thread in threads:
            thread.join()
    if failure:
        raise failure[min(failure)]
    # If the system has no thread to spare, this one will do.
    return [results[index] if threads else task(job) for index, task in enumerate(tasks)]
