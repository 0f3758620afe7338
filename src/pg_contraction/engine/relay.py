"""Lets a second thread take in one batch while the calling thread fetches the next."""

import signal
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

from pg_contraction.engine.job import Job


class Relay:
    """Inside the `with`, the job belongs to `consume`, which must release the GIL just once.

    A database call holds the GIL throughout, so the helper has to be past that point before it.
    """

    def __init__(self, job: Job, consume: Callable[..., None]) -> None:
        self.job = job
        self.consume = consume
        self.batches: SimpleQueue[tuple[Any, ...] | None] = SimpleQueue()
        self.signs: SimpleQueue[None] = SimpleQueue()
        self.idle = threading.Lock()
        self.errors: list[BaseException] = []
        self.helper: threading.Thread | None = None
        self.count = 0

    def __enter__(self) -> "Relay":
        return self

    def hand_over(self, *batch: Any) -> None:
        self.count += 1
        # Most inputs are a single batch, and start no thread.
        if self.count == 2 and self.job.threads > 1:
            self._start()
        if self.helper is None:
            self.consume(*batch)
        else:
            self._wait()
            self.idle.acquire()
            self.batches.put(batch)
            self.signs.get()

    def __exit__(self, kind: object, *_: object) -> None:
        if self.helper is not None:
            try:
                if kind is None:
                    self._wait()
            finally:
                self.job.is_abandoned = True
                self.batches.put(None)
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
        while (batch := self.batches.get()) is not None:
            self.signs.put(None)
            try:
                self.consume(*batch)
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
