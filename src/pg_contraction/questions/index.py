"""A stored hierarchy with all that asking it takes: names, limits, and a router for each thread."""

import math
import threading
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import NamedTuple

from pg_contraction.engine.routing import Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.inputs.habits import Habits, looks_symmetric
from pg_contraction.inputs.labels import Labels


class Names(NamedTuple):
    nodes: Labels
    edges: Labels


class Limits(NamedTuple):
    max_memory: int
    threads: int

    def job(self) -> Job:
        return Job(self.max_memory, self.threads)


class Index:
    """`stored` may be a function that makes it, for a hierarchy that might never be asked."""

    def __init__(
        self, stored: StoredHierarchy | Callable[[], StoredHierarchy], names: Names, limits: Limits
    ) -> None:
        self.names = names
        self.limits = limits
        self._stored = stored
        self._packing = threading.Lock()
        self._per_thread = threading.local()
        self.has_had_points = False

    @property
    def is_packed(self) -> bool:
        return isinstance(self._stored, StoredHierarchy)

    @property
    def stored(self) -> StoredHierarchy:
        with self._packing:
            if not isinstance(self._stored, StoredHierarchy):
                self._stored = self._stored()
            return self._stored

    @cached_property
    def habits(self) -> Habits:
        habits = Habits.decode(bytes(self.stored.sections.get("habits", b"")))
        if habits.is_symmetric is None:
            habits = habits._replace(
                is_symmetric=looks_symmetric(self.stored.directed, self.names.edges)
            )
        return habits

    @property
    def router(self) -> Router:
        if not hasattr(self._per_thread, "router"):
            self._per_thread.job = Job()
            self._per_thread.router = Router(self.stored)
        router: Router = self._per_thread.router
        return router

    def cost(self, start: Hashable, end: Hashable) -> float:
        """Infinite if there is no route."""
        nodes = self.names.nodes
        try:
            # The rest of this method takes as long as a search.
            if type(start) is int and type(end) is int and nodes.names is None:
                own = self._per_thread
                total: float = own.router.cost(start, end, own.job)
                return total
        except (AttributeError, OverflowError):
            pass
        first, last = nodes.find(start, "starts"), nodes.find(end, "ends")
        if first is None or last is None:
            return math.inf
        return self.router.cost(first, last, self._per_thread.job)
