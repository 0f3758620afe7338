"""Lets a second thread work on one batch while the calling thread has the database do another."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

from pg_contraction.engine.runtime import Batch, Job, Rows, start_thread

Copy = TypeVar("Copy")
# Most calls are on a few rows, and done before a thread has started.
SMALL_JOB_BYTES = 256 << 10


class Pipeline:
    """Runs steps of a job on a helper thread, while the caller's thread talks to the database.

    Inside the `with`, the job belongs to the steps handed over. Each must release the GIL just
    once: a database call holds the GIL throughout, so the helper has to be past that point.
    """

    def __init__(self, job: Job) -> None:
        self.job = job
        self.steps: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self.signs: SimpleQueue[None] = SimpleQueue()
        self.errors: list[BaseException] = []
        self.helper: threading.Thread | None = None
        self.may_start = job.threads > 1

    def __enter__(self) -> "Pipeline":
        return self

    def hand_over(self, step: Callable[[], None]) -> None:
        if self.may_start and self.job.used > SMALL_JOB_BYTES:
            self.may_start = False
            self.helper = start_thread(self._serve)
            self.job.is_lent = self.helper is not None
        self._begin(step)

    def ahead(self, rows: Rows, copy: Callable[[Batch], Copy]) -> Iterator[Copy]:
        """Yields a copy of each batch, and fills the next while the caller uses that."""
        filled = [rows.next_batch()]
        while batch := filled.pop():
            copied = copy(batch)
            self.hand_over(lambda: filled.append(rows.next_batch()))
            yield copied
            self._wait()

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

    def _serve(self) -> None:
        while (step := self.steps.get()) is not None:
            self.signs.put(None)
            try:
                if not self.errors:
                    step()
            except BaseException as error:
                self.errors.append(error)

    def _begin(self, step: Callable[[], None]) -> None:
        """Returns once the steps before this one have ended."""
        if self.helper is None:
            step()
            return
        self.steps.put(step)
        while True:
            self.job.report()
            with suppress(Empty):
                self.signs.get(timeout=0.02)
                break
        if self.errors:
            raise self.errors[0]

    def _wait(self) -> None:
        self._begin(lambda: None)
