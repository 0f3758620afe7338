import os
import subprocess
import sys

import psutil
import pytest

from pg_contraction import LimitError, contract, contraction_hierarchy
from pg_contraction.engine.contraction import Contractor, Cycle
from pg_contraction.engine.hierarchy import build
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Options, create
from pg_contraction.inputs.network import Network
from support.databases import wait_until
from support.graphs import SAMPLE, town
from support.skips import NOT_CHECKED


def graph(edges, **limits):
    return Network(edges, True, None, Job(**limits)).graph


@pytest.mark.parametrize(
    ("edges", "most", "things"),
    [
        (SAMPLE, 17, "edges"),
        ([(v, v, -v, 1) for v in range(1, 9)], 10, "vertices"),
        (SAMPLE, 25, "arcs"),
    ],
)
def test_counts_past_the_index_width_are_refused(edges, most, things):
    with pytest.raises(LimitError, match=f"Too many {things}"):
        build(graph(edges, max_count=most), b"")


@pytest.mark.parametrize("threads", [1, 2])
def test_memory_may_run_out_at_any_point_and_all_comes_back(threads):
    edges = town(50)

    def work(job):
        loaded = Network(edges, True, None, job).graph
        contractor = Contractor(loaded)
        contractor.run(Cycle([1, 2], 1))
        list(contractor.change_rows())
        del contractor
        create(loaded, Options())

    unlimited = Job(threads=threads)
    work(unlimited)
    phases = set()
    for limit in range(1000, unlimited.peak * 9 // 10, unlimited.peak // 60):
        job = Job(limit, threads)
        try:
            work(job)
        except LimitError as error:
            phases.add(error.detail)
        else:
            pytest.fail(f"{limit} bytes should not be enough")
        assert job.used == 0
    assert len(phases) >= 3


def test_a_result_that_explodes_is_refused_before_a_batch_is_out():
    edges = [(v, v + 1, v, 1) for v in range(2000)] + [(0, -v, 2000, 1) for v in range(1, 2000)]
    result = contract(edges, forbidden=range(-2000, 0), max_memory=8 << 20)
    with pytest.raises(LimitError, match="max_memory"):
        next(iter(result))


def test_small_graphs_start_no_threads_and_large_ones_end_theirs():
    class StopError(Exception):
        pass

    process, seen = psutil.Process(), set()
    # An earlier test's threads may still be ending, so only the new ones count.
    before = {thread.id for thread in process.threads()}

    def new_threads():
        return {thread.id for thread in process.threads()} - before

    def progress(phase, fraction):
        seen.add(len(new_threads()))
        if phase == "contracting" and fraction > 0.3:
            raise StopError

    complete = [(0, u, v, 1 + (u * v) % 7, 3) for u in range(60) for v in range(u)]
    build(graph(complete, threads=4, progress=lambda *_: progress("", 0)), b"")
    assert seen <= {0}
    with pytest.raises(StopError):
        build(graph(town(200), threads=4, progress=progress), b"")
    assert max(seen) == 3
    wait_until(lambda: not new_threads(), seconds=5)


@pytest.mark.parametrize("option", ["threads", "max_memory"])
def test_limits_must_be_positive(option):
    with pytest.raises(ValueError, match=option):
        contraction_hierarchy(SAMPLE, **{option: 0})


@pytest.mark.skipif(not os.environ.get("PG_CONTRACTION_CHECKED"), reason=NOT_CHECKED)
def test_the_checked_build_sees_an_overrun():
    program = """
from pg_contraction.engine import routing, runtime, stored
from pg_contraction.inputs.network import Network
from array import array
packed = stored.create(Network([(1, 1, 2, 1)], True, None, runtime.Job()).graph, stored.Options())
packed.sections["bounds"].cast("I")[1:] = array("I", [9] * 6)
both = array("q", [1, 2])
query = routing.Query(routing.Router(packed), runtime.Job())
list(routing.CostRows(query, routing.Pairs(query.job, both, both)))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "heap-buffer-overflow" in done.stderr
