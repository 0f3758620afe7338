"""The differences between a hierarchy and an input, against the plain search's own rules."""

import math
import random
from dataclasses import replace

import pytest

from pg_contraction import hierarchy
from pg_contraction.engine import stored
from support.graphs import EFFORT
from support.maps import drawn
from support.questions import build, random_world


@pytest.fixture
def differences(monkeypatch):
    """Between the hierarchy of one world and the input of another, as counts by kind."""
    inputs = []

    def create(graph, options):
        inputs.append((graph, options))
        return stored.create(graph, options)

    monkeypatch.setattr(hierarchy, "create", create)

    def find(old, new, old_lines=None, new_lines=None, **options):
        built = build(old, geometry=old_lines, **options)._index.stored
        build(new, geometry=new_lines, **options)
        return {one.kind: one.how_many for one in stored.find_differences(built, *inputs[-1])}

    return find


def have_other_turns(one, other):
    """Whether some walk that both allow goes on by a turn that they price differently."""
    ways = [way for leaving in list(one.leaving.values()) for way in leaving]
    waiting = [(way, one.after((), way), other.after((), way)) for way in ways]
    seen = set(waiting)
    while waiting:
        last, mine, theirs = waiting.pop()
        for way in one.leaving[one.head(last)]:
            if one.penalty(mine, way) != other.penalty(theirs, way):
                return True
            step = way, one.after(mine, way), other.after(theirs, way)
            if one.penalty(mine, way) < math.inf and step not in seen:
                seen.add(step)
                waiting.append(step)
    return False


@pytest.mark.parametrize("customizable", [False, True])
def test_turns_differ_just_if_some_walk_costs_more_or_less(differences, customizable):
    rng, outcomes = random.Random(1), set()
    for _ in range(150 * EFFORT):
        old = random_world(rng, True, rng.randint(2, 6))
        kept = [rule for rule in old.restrictions if rng.random() < 0.8]
        new = replace(old, restrictions=rng.sample(kept, len(kept)))
        old, new = rng.sample([old, new], 2)
        outcomes.add(expected := have_other_turns(old, new))
        found = differences(old, new, customizable=customizable)
        assert list(found) == ["other restrictions"] * expected
    assert outcomes == {False, True}


def test_edges_are_counted_by_what_has_changed(differences):
    rng = random.Random(2)
    for _ in range(100 * EFFORT):
        old = replace(random_world(rng, False, 8), reverse_measures=None)
        edges, measures, lines = list(old.edges), list(old.measures), list(drawn(old, rng).values())
        old_lines, (dearer, longer, moved, gone) = list(lines), rng.sample(range(len(edges)), 4)
        edges[dearer] = (*edges[dearer][:3], 0.125, 0.125)
        measures[longer] += 1
        lines[moved] = lines[moved].segmentize(lines[moved].length / 9)
        is_open = any(0 <= cost < math.inf for cost in edges[gone][3:])
        edges[gone] = (999, *edges[gone][1:])
        new = replace(old, edges=edges, measures=measures)
        kinds = ["missing edges", "other costs", "other measures", "other lines"]
        found = differences(old, new, old_lines, lines, customizable=True, opposites=False)
        assert found == dict.fromkeys(kinds + ["extra edges"] * is_open, 1)
