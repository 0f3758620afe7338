"""A world with a row for each direction of each street, which must answer as the world does."""

from dataclasses import replace

from support.questions import build

BACK = 1000  # added to an id for the row of the way back
OTHER_SIDE = {"r": "l", "l": "r", "b": "b"}


def with_distinct_measures(world):
    """They tell parallel streets apart."""
    return replace(world, measures=[edge[0] for edge in world.edges], reverse_measures=None)


def rows_of(edges):
    return [
        row
        for number, source, target, cost, back in edges
        for row in ((number, source, target, cost, -1), (BACK + number, target, source, back, -1))
    ]


def by_direction(world, rng):
    rows = rows_of(world.edges)
    rng.shuffle(rows)
    restrictions = None if world.restrictions is None else []
    for path, cost, via in world.restrictions or ():
        walks = [[row] for row in rows if row[0] % BACK == path[0] and via in (None, row[2])]
        for number in path[1:]:
            walks = [
                [*walk, row]
                for walk in walks
                for row in rows
                if (row[0] % BACK, row[1]) == (number, walk[-1][2])
            ]
        restrictions += [([row[0] for row in walk], cost, None) for walk in walks]
    points = {
        pid: rng.choice([(number, fraction, side), (BACK + number, 1 - fraction, OTHER_SIDE[side])])
        for pid, (number, fraction, side) in world.points.items()
    }
    measures = [row[0] % BACK for row in rows]
    return replace(world, edges=rows, restrictions=restrictions, points=points, measures=measures)


class ByDirection:
    """Asks such a hierarchy, checks that each step has its own row's id, and gives the street's."""

    def __init__(self, world, rng, **options):
        self.world = by_direction(world, rng)
        self.hierarchy = build(self.world, opposites=True, **options)
        self.ends = {row[0]: row[1:3] for row in self.world.edges}

    def __getattr__(self, name):
        def ask(*arguments, **options):
            if "points" in options:
                options["points"] = [(pid, *point) for pid, point in self.world.points.items()]
            answer = getattr(self.hierarchy, name)(*arguments, **options)
            if name not in ("path", "via", "reach"):
                return answer
            for row in answer:
                if row.edge > 0 and row.node > 0 and name != "reach" and answer_moves(answer, name):
                    assert self.ends[row.edge][0] == row.node
                if row.edge > 0 and name == "reach":
                    assert self.ends[row.edge] == (row.pred, row.node)[:: -1 if arguments[3] else 1]
            return [row._replace(edge=row.edge % BACK) if row.edge > 0 else row for row in answer]

        return ask


def answer_moves(rows, question):
    """A path between two names for one vertex shows the point's edge, whichever way that runs."""
    return question == "via" or len(rows) > 2 or rows[0].cost > 0
