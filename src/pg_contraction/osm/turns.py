"""Makes forbidden paths of edges out of restriction relations, which name ways."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy

from pg_contraction.osm.extract import Restriction
from pg_contraction.outputs.batches import Batch

ForbiddenPath = tuple[tuple[int, ...], int]  # its edges, and the vertex after the first


class Arc(NamedTuple):
    """An edge in one direction."""

    edge: int
    way: int
    tail: int
    head: int
    is_open: bool


class _Arcs:
    """The arcs of the restrictions' ways, and the edges that meet those."""

    def __init__(self, edges: Batch, restrictions: list[Restriction]) -> None:
        ways = [way for one in restrictions for way in one.from_ways + one.via_ways + one.to_ways]
        is_named = numpy.isin(edges["osm_id"], ways)
        vertices = numpy.union1d(edges["source"][is_named], edges["target"][is_named])
        is_near = numpy.isin(edges["source"], vertices) | numpy.isin(edges["target"], vertices)
        names = "id", "osm_id", "source", "target", "cost", "reverse_cost"
        self.leaving: dict[int, list[Arc]] = defaultdict(list)
        # Each way's arcs in its own direction and order, and those against it
        self.forward: dict[int, list[Arc]] = defaultdict(list)
        self.backward: dict[int, list[Arc]] = defaultdict(list)
        for edge, way, source, target, cost, reverse_cost in zip(
            *(edges[name][is_near].tolist() for name in names), strict=True
        ):
            self.forward[way].append(Arc(edge, way, source, target, cost >= 0))
            self.backward[way].append(Arc(edge, way, target, source, reverse_cost >= 0))
            self.leaving[source].append(self.forward[way][-1])
            self.leaving[target].append(self.backward[way][-1])

    def entering(self, way: int, vertex: int) -> list[Arc]:
        """Returns a way's arcs into a vertex. If some are open, the others cannot be meant."""
        arcs = [arc for arc in self.forward[way] + self.backward[way] if arc.head == vertex]
        return [arc for arc in arcs if arc.is_open] or arcs

    def walks(self, ways: list[int]) -> Iterator[list[Arc]]:
        """Yields the walks from end to end through ways that are listed in order."""
        for first in self._both_directions(ways[0]):
            walk = list(first)
            for way in ways[1:]:
                onward = [one for one in self._both_directions(way) if one[0].tail == walk[-1].head]
                if not onward:
                    break
                walk += onward[0]
            else:
                # A way that is cut has a gap.
                if all(arc.head == after.tail for arc, after in pairwise(walk)):
                    yield walk

    def _both_directions(self, way: int) -> list[list[Arc]]:
        return [self.forward[way], self.backward[way][::-1]]


def make_turns(edges: Batch, restrictions: list[Restriction], left_out: Counter[str]) -> Batch:
    """Returns the columns of a Restrictions SQL, and the relation that each row comes from."""
    arcs = _Arcs(edges, restrictions)
    relations: dict[ForbiddenPath, int] = {}
    for one in restrictions:
        # no_entry may have several from ways, and no_exit several to ways. Any of them will do.
        known = one._replace(
            from_ways=[way for way in one.from_ways if arcs.forward[way]],
            to_ways=[way for way in one.to_ways if arcs.forward[way]],
        )
        has_one_via = len(one.via_nodes) + bool(one.via_ways) == 1
        if not (one.from_ways and one.to_ways and has_one_via):
            left_out["turn restrictions that are broken"] += 1
        elif not (known.from_ways and known.to_ways and all(map(arcs.forward.get, one.via_ways))):
            left_out["turn restrictions on ways that are not in the table"] += 1
        elif approaches := list(_approaches(known, arcs)):
            for approach in approaches:
                for path in _forbidden_paths(known, approach, arcs):
                    relations.setdefault((path, approach[0].head), one.id)
        else:
            left_out["turn restrictions that are broken"] += 1
    return {
        "path": numpy.fromiter((list(path) for path, _ in relations), object),
        "cost": numpy.full(len(relations), math.inf),
        "via_vid": numpy.array([via for _, via in relations], "int64"),
        "osm_id": numpy.array(list(relations.values()), "int64"),
    }


def _approaches(restriction: Restriction, arcs: _Arcs) -> Iterator[list[Arc]]:
    """Yields the walks from the last arc of a from way up to where a to way begins."""
    if restriction.via_ways:
        # Some editors list the via ways backwards.
        ways = restriction.via_ways
        walks = [*arcs.walks(ways), *(arcs.walks(ways[::-1]) if len(ways) > 1 else ())]
        vias = [(walk[0].tail, walk, walk[-1].head) for walk in walks]
    else:
        vias = [(node, [], node) for node in restriction.via_nodes]
    for start, walk, end in vias:
        if any(arc.way in restriction.to_ways for arc in arcs.leaving[end]):
            for way in restriction.from_ways:
                yield from ([arc, *walk] for arc in arcs.entering(way, start))


def _forbidden_paths(
    restriction: Restriction, approach: list[Arc], arcs: _Arcs
) -> Iterator[tuple[int, ...]]:
    """Yields the turn that a no_ rule names, or each turn that leaves an only_ rule's route."""
    path, last = tuple(arc.edge for arc in approach), approach[-1]
    is_only, is_u_turn = restriction.kind.startswith("only_"), restriction.kind.endswith("u_turn")
    for step, arc in enumerate(approach[1:] if is_only else (), 1):
        yield from ((*path[:step], other.edge) for other in arcs.leaving[arc.tail] if other != arc)
    for arc in arcs.leaving[last.head]:
        is_named = arc.way in restriction.to_ways
        if arc.way == last.way and len(restriction.to_ways) == 1:
            # Where one way is both from and to, only the kind tells going on from going back.
            is_alone = sum(other.way == arc.way for other in arcs.leaving[last.head]) == 1
            is_named &= is_alone or is_u_turn == (arc.edge == last.edge)
        if is_named != is_only:
            yield (*path, arc.edge)
