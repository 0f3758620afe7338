import random

from pg_contraction.engine.customizable.kept_order import search_work
from pg_contraction.engine.runtime import Job, Sections
from pg_contraction.engine.stored import Options, create
from pg_contraction.inputs.network import Network
from pg_contraction.shared.notices import NoticeReceiver
from support.graphs import town

SIDE = 40


def stored(edges, old=None, told=None):
    graph = Network(edges, True, None, Job(), is_customizable=True).graph
    return create(graph, Options(NoticeReceiver((told if told is not None else []).append)), old)


def work(hierarchy):
    job = Job()
    return search_work(Sections(job, hierarchy.sections), job)


def new_street(rng, number, reach):
    """Two edges through a new junction."""
    start = rng.randrange(SIDE * SIDE)
    end = (start + rng.randint(-reach, reach) * SIDE + rng.randint(-reach, reach)) % (SIDE * SIDE)
    return [(10_000 + number, start, -number, 1, 1), (20_000 + number, -number, end, 1, -1)]


def test_short_new_streets_keep_the_order_good():
    rng, edges, told = random.Random(1), town(SIDE), []
    kept = stored(edges)
    for number in range(1, 41):
        edges = edges[1:] + new_street(rng, number, 2)
        kept = stored(edges, kept, told)
        assert "fresh_work" in kept.sections
    assert (told, work(kept) < 1.3 * work(stored(edges))) == ([], True)


def test_long_ones_make_it_poor_and_it_is_renewed():
    rng, edges, told = random.Random(1), town(SIDE), []
    kept = stored(edges)
    first = work(kept)
    for number in range(1, 200):
        edges = edges + new_street(rng, number, SIDE)
        kept = stored(edges, kept, told)
        if told:
            break
        assert work(kept) <= 1.6 * first
    assert ["had become poor" in remark.message for remark in told] == [True]
    assert kept.sections == stored(edges).sections
