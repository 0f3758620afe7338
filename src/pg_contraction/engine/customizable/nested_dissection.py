"""Orders the nodes by nested dissection: a separator goes after the cells that it parts.

A round splits all cells. Each split depends on its cell alone, so the thread count changes nothing.
"""

from cython import address, cast, declare, double, nogil, p_void, pointer, sizeof, void
from cython.cimports.pg_contraction.engine.customizable.cell_splitter import CellSplitter
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton, require_arcs
from cython.cimports.pg_contraction.engine.customizable.thinning import thin
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Column,
    Sections,
    Task,
    ThreadPool,
    int32,
    int64,
)

NODES_FOR_EACH_THREAD = 2000


def add_order(sections: Sections) -> None:
    skeleton, ranks = Skeleton(sections), declare(pointer[int32])
    sections.add("ranks", address(ranks), skeleton.count, 4)
    sections.job.begin("dissecting", 0)
    thinning = thin(skeleton, ranks)
    dissection = Dissection(skeleton)
    with dissection.pool:
        while dissection.cells.count > 0:
            with nogil:
                chunk = 1 + dissection.cells.count // 1024
                dissection.pool.run(dissection, dissection.cells.count, chunk)
                dissection.collect_cells(skeleton.count)
            # A separator will be a clique, so a hopeless graph shows itself early.
            for splitter in dissection.splitters:
                size: double = cast(CellSplitter, splitter).largest_separator
                require_arcs(sections.job, size * size / 2)
    for node in range(skeleton.count):
        ranks[thinning.nodes[node]] = thinning.ranked_count + dissection.ranks[node]
        sections.job.tick(1)


class Dissection(Task):
    def __init__(self, skeleton: Skeleton) -> None:
        Task.__init__(self, skeleton.job)
        threads = min(self.job.threads, 1 + skeleton.count // NODES_FOR_EACH_THREAD)
        self.pool = ThreadPool(self.job, threads)
        order = self.int32s(skeleton.count)
        self.ranks = ranks = self.int32s(skeleton.count)
        for node in range(skeleton.count):
            order[node] = ranks[node] = node
        self.cell_ends = self.filled_int32s(skeleton.count + 1, NONE)
        self.cell_ends[0] = skeleton.count
        self.cells = Column(self.job)
        self.cells.put(0)
        self.is_first_round = True
        self.splitters: list[CellSplitter] = []
        self.allocate(address(self.workers), threads, sizeof(p_void))
        for worker in range(threads):
            splitter = CellSplitter(skeleton, self.pool, worker)
            splitter.order, splitter.ranks, splitter.cell_ends = order, ranks, self.cell_ends
            self.splitters.append(splitter)
            self.workers[worker] = cast(p_void, splitter)

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        for index in range(begin, end):
            first = self.cells.int64s()[index]
            if self.pool.must_stop(worker, self.cell_ends[first] - first):
                break
            cast(CellSplitter, self.workers[worker]).split(
                first, self.cell_ends[first], not self.is_first_round
            )

    def collect_cells(self, count: int32) -> int32:
        self.is_first_round = False
        self.cells.count = 0
        for rank in range(count):
            if self.cell_ends[rank] != NONE:
                self.cells.put(rank)
            self.job.tick(1)
        return 0
