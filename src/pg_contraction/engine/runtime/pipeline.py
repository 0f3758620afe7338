"""Lets a second thread take in one batch while the calling thread fetches the next."""

import signal
import threading
from collections.abc import Callable
from queue import SimpleQueue

from pg_contraction.engine.runtime.job import Job


class Pipeline:
    """Inside the `with`, the job belongs to the steps handed over. Each must release the GIL
    just once: a database call holds the GIL throughout, so the helper has to be past that point.
    """

    def __init__(self, job: Job) -> None:
        self.job = job
        self.steps: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self.signs: SimpleQueue[None] = SimpleQueue()
        self.idle = threading.Lock()
        self.errors: list[BaseException] = []
        self.helper: threading.Thread | None = None
        self.count = 0

    def __enter__(self) -> "Pipeline":
        return self

    def hand_over(self, step: Callable[[], None]) -> None:
        self.count += 1
        # Most inputs are a single batch, and start no thread.
        if self.count == 2 and self.job.threads > 1:
            self._start()
        if self.helper is None:
            step()
        else:
            self._wait()
            self.idle.acquire()
            self.steps.put(step)
            self.signs.get()

    def __exit__(self, kind: object, *_: object) -> None:
        if self.helper is not None:
            try:
                if kind is None:
                    self._wait()
            finally:
                self.job.is_abandoned = True
                self.steps.put(None)
                self.helper.join()
                self.job.is_lent = self.job.is_abandoned = False
                self.errors.clear()

    def _start(self) -> None:
        helper = threading.Thread(target=self._serve)
        mask = signal.pthread_sigmask(signal.SIG_SETMASK, signal.valid_signals())
        try:
            helper.start()
            self.helper, self.job.is_lent = helper, True
        except RuntimeError:
            pass  # the system has no thread to spare, and one will do
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _serve(self) -> None:
        while (step := self.steps.get()) is not None:
            self.signs.put(None)
            try:
                step()
            except BaseException as error:
                self.errors.append(error)
            self.idle.release()

    def _wait(self) -> None:
        self.job.report()
        while not self.idle.acquire(timeout=0.02):
            self.job.report()
        self.idle.release()
        if self.errors:
            raise self.errors.pop()
