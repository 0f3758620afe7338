"""Dead end and linear contraction, word for word from the rules, with sets and full rescans."""

from dataclasses import dataclass


@dataclass
class Arc:
    tail: int
    head: int
    cost: float
    held: frozenset = frozenset()


class Reference:
    def __init__(self, edges, directed, forbidden, contract_sources):
        self.directed, self.contract_sources = directed, contract_sources
        self.forbidden = set(forbidden)
        self.held, self.arcs = {}, []
        for _, source, target, cost, reverse_cost in edges:
            if cost >= 0 or reverse_cost >= 0:
                self.held.setdefault(source, set())
                self.held.setdefault(target, set())
            ways = Arc(source, target, cost), Arc(target, source, reverse_cost)
            self.arcs += [arc for arc in ways if arc.cost >= 0]

    def between(self, tail, head):
        ways = {(tail, head)} if self.directed else {(tail, head), (head, tail)}
        return [arc for arc in self.arcs if (arc.tail, arc.head) in ways]

    def neighbours(self, v):
        near = {arc.tail + arc.head - v for arc in self.arcs if v in (arc.tail, arc.head)}
        return [u for u in self.held if u in near]

    def is_free(self, v):
        return v in self.held and v not in self.forbidden and not self.between(v, v)

    def is_dead_end(self, v):
        near = self.neighbours(v)
        if not self.is_free(v) or not near:
            return False
        is_sink = not any(self.between(v, u) for u in near)
        is_source = not any(self.between(u, v) for u in near)
        return len(near) == 1 or is_sink or (is_source and self.contract_sources)

    def is_linear(self, v):
        if not self.is_free(v) or len(near := self.neighbours(v)) != 2:
            return False
        return all(
            bool(self.between(u, v)) == bool(self.between(v, w)) for u, w in (near, near[::-1])
        )

    def remove(self, v):
        del self.held[v]
        self.arcs = [arc for arc in self.arcs if v not in (arc.tail, arc.head)]

    def dead_end(self, v):
        for u in self.neighbours(v):
            joining = self.between(u, v) + self.between(v, u)
            self.held[u].update({v}, self.held[v], *(arc.held for arc in joining))
        self.remove(v)

    def linear(self, v):
        near = self.neighbours(v)
        for u, w in (near, near[::-1]) if self.directed else (near,):
            if legs := self.between(u, v) and (self.between(u, v), self.between(v, w)):
                cost = sum(min(arc.cost for arc in leg) for leg in legs)
                held = frozenset({v}).union(
                    self.held[v], *(arc.held for leg in legs for arc in leg)
                )
                self.arcs.append(Arc(u, w, cost, held))
        self.remove(v)
        for u in near:
            if self.is_linear(u):
                self.linear(u)


def reference_rows(edges, directed, methods, cycles, forbidden, contract_sources=True):
    graph = Reference(edges, directed, forbidden, contract_sources)
    table = {1: (graph.is_dead_end, graph.dead_end), 2: (graph.is_linear, graph.linear)}
    for method in list(methods) * cycles:
        is_eligible, contract = table[method]
        while eligible := [v for v in graph.held if is_eligible(v)]:
            contract(eligible[0])
    rows = [("v", v, sorted(held), -1, -1, -1) for v, held in sorted(graph.held.items()) if held]
    shortcuts = enumerate((arc for arc in graph.arcs if arc.held), 1)
    return rows + [
        ("e", -n, sorted(arc.held), arc.tail, arc.head, arc.cost) for n, arc in shortcuts
    ]
