"""A search that obeys OpenStreetMap's restriction relations as the file has them."""

import heapq
from collections import Counter, defaultdict
from typing import NamedTuple
from xml.etree import ElementTree


class Rule(NamedTuple):
    is_only: bool
    from_way: int
    nodes: list  # from where the from way ends to where the to way begins
    via_ways: list
    to_way: int


def read_rules(file):
    root = ElementTree.parse(file).getroot()
    ways = {
        int(way.get("id")): [int(node.get("ref")) for node in way.iter("nd")]
        for way in root.iter("way")
    }
    for relation in root.iter("relation"):
        members = defaultdict(list)
        for member in relation.iter("member"):
            members[member.get("role"), member.get("type")].append(int(member.get("ref")))
        (first,), via_ways, (last,) = (members[role, "way"] for role in ("from", "via", "to"))
        if not {first, *via_ways, last} <= ways.keys():
            continue
        nodes = members["via", "node"] or [
            node for node in ways[via_ways[0]] if node in ways[first]
        ]
        for way in map(ways.get, via_ways):
            nodes += (way if way[0] == nodes[-1] else way[::-1])[1:]
        kind = relation.find("tag[@k='restriction']").get("v")
        yield Rule(kind.startswith("only"), first, nodes, via_ways, last)


class LegalSearch:
    """`streets` has rows of id, OSM way, its two OSM nodes, cost and reverse cost."""

    def __init__(self, streets, rules, dead_end_cost):
        self.rules, self.dead_end_cost = rules, dead_end_cost
        self.leaving, self.beginning = defaultdict(list), defaultdict(list)
        self.degrees = Counter(node for street in streets for node in set(street[2:4]))
        for number, way, source, target, cost, back in streets:
            self.leaving[source].append(((number, 1), way, target, cost))
            self.leaving[target].append(((number, -1), way, source, back))
        for index, rule in enumerate(rules):
            self.beginning[rule.from_way, rule.nodes[0]].append(index)

    def under_way_after(self, under_way, node, way, head):
        """The rules that the route is then part of the way through, or None if it breaks one."""
        going_on = list(self.beginning[way, head])
        for index in under_way:
            rule = self.rules[index]
            if node == rule.nodes[-1]:
                if (way == rule.to_way) != rule.is_only:
                    return None
            elif way in rule.via_ways and head in rule.nodes[rule.nodes.index(node) + 1 :]:
                going_on.append(index)
            elif rule.is_only:
                return None
        return tuple(sorted(going_on))

    def costs(self, start, radius):
        heap, settled, found = [(0, start, (), ())], set(), {}
        while heap and heap[0][0] <= radius:
            total, *state = heapq.heappop(heap)
            if tuple(state) in settled:
                continue
            settled.add(tuple(state))
            node, last, under_way = state
            found.setdefault(node, total)
            for arc, way, head, cost in self.leaving[node]:
                is_u_turn = last == (arc[0], -arc[1])
                after = self.under_way_after(under_way, node, way, head)
                if cost >= 0 and after is not None and (not is_u_turn or self.degrees[node] == 1):
                    heapq.heappush(
                        heap, (total + cost + is_u_turn * self.dead_end_cost, head, arc, after)
                    )
        return found
