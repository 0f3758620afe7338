"""Graphs to test on. An edge is (id, source, target, cost, reverse_cost)."""

import csv
import math
import os
import random

from hypothesis import strategies as st

from tools.throwaway import ROOT

EFFORT = int(os.environ.get("PG_CONTRACTION_EFFORT", "1"))

with (ROOT / "examples/sample.csv").open() as file:
    SAMPLE = [tuple(map(int, row[:5])) for row in list(csv.reader(file))[1:]]

COST_KINDS = {
    "ties": [1.0],
    "small": [1.0, 2.0, 3.0, 5.0],
    "zeros": [0.0, 0.0, -0.0, 1.0],
    "fractions": [0.1, 0.2, 0.3, 0.7, 1 / 3],
    "tiny": [1e-300, 2e-300, 3.5e-300],
    "subnormal": [5e-324, 1e-323, 0.0],
    "mixed scales": [1e-12, 3e-12, 1e-3, 1.0, 1e9, 1e17],
    "infinite": [1.0, 2.0, math.inf],
}


def parse(text):
    """The contract's notation: `1>2` is one-way and `1-2` two-way, at cost 1."""
    return [
        (number, *map(int, word.replace(">", "-").split("-")), 1, -1 if ">" in word else 1)
        for number, word in enumerate(text.split(), 1)
    ]


@st.composite
def multigraphs(draw):
    """Edges, whether they are directed, and forbidden vertices."""
    vertex = st.sampled_from(
        [7, -3, 0, 2**63 - 1, -(2**63), *range(10, 20)][: draw(st.integers(2, 15))]
    )
    cost = st.sampled_from([*COST_KINDS[draw(st.sampled_from(list(COST_KINDS)))], -1.0])
    rows = draw(st.lists(st.tuples(vertex, vertex, cost, cost), max_size=30))
    edges = [(number, *row) for number, row in enumerate(rows, 1)]
    return edges, draw(st.booleans()), draw(st.lists(vertex, max_size=3))


def random_multigraph(rng, vertices, edges, costs=(1.0, 2.0, 3.0), loops=True):
    rows = []
    while len(rows) < edges:
        source, target = rng.randint(1, vertices), rng.randint(1, vertices)
        both = [rng.choice(costs), rng.choice([-1.0, rng.choice(costs)])]
        if loops or source != target:
            rows.append((len(rows) + 1, source, target, *rng.sample(both, 2)))
    return rows


def town(side, costs=(1.0, 2.0, 3.0), seed=1):
    """A grid with gaps and one-way streets."""
    rng = random.Random(seed)
    rows = []
    for vertex in range(side * side):
        for step, fits in ((1, vertex % side < side - 1), (side, vertex < side * side - side)):
            if fits and rng.random() < 0.85:
                cost = rng.choice(costs)
                both = rng.sample([cost, rng.choice([cost, cost, -1.0, rng.choice(costs)])], 2)
                rows.append((len(rows) + 1, vertex, vertex + step, *both))
    return rows
