"""Contraction hierarchies from Python."""

import math
from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy
from numpy.typing import NDArray

from pg_contraction.engine import hierarchy as builder
from pg_contraction.engine.flaws import MAX_GAP
from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.engine.routing import (
    CostRows,
    NearestRows,
    Pairs,
    PointColumns,
    ReachRows,
    via_rows,
)
from pg_contraction.engine.runtime import Progress
from pg_contraction.engine.stored import Options, StoredHierarchy, create
from pg_contraction.engine.turns import TurnCosts
from pg_contraction.errors import Error, InputError, not_customizable, warn
from pg_contraction.inputs import labels
from pg_contraction.inputs.changes import ChangeReader
from pg_contraction.inputs.columns import Renaming, require_name
from pg_contraction.inputs.edge_lines import edge_lines
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import Network, new_job
from pg_contraction.inputs.notice_receiver import notify
from pg_contraction.inputs.options import options_for
from pg_contraction.inputs.reading_options import DEFAULT_WEIGHT
from pg_contraction.inputs.tables import Values
from pg_contraction.outputs import files, frames
from pg_contraction.outputs.batches import named_changes, rows_of
from pg_contraction.questions import flaws, loads, matching, paths, places
from pg_contraction.questions.index import Index, Limits, Names, PointList, load_index
from pg_contraction.questions.question import PointOptions, Question, Vertices, number, whole_number
from pg_contraction.questions.totals import Floats, TotalOptions, totals
from pg_contraction.results import RowIterator, Table
from pg_contraction.rows import (
    Alternative,
    Cost,
    EquilibriumLoad,
    Flaw,
    HierarchyChange,
    Load,
    MatchedFix,
    Nearest,
    PathStep,
    Reached,
    ReachedEdge,
    RouteLeg,
    Step,
    ViaStep,
)
from pg_contraction.shared.edge_columns import measure_fields
from pg_contraction.shared.load_notices import GAP, MAX_ITERATIONS
from pg_contraction.shared.notices import NoticeReceiver

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


class _Built(NamedTuple):
    """What the rows and the graph of a hierarchy are made from."""

    network: Network
    overlay: builder.Overlay


class Hierarchy:
    """A contraction hierarchy, as `contraction_hierarchy` and `load` return it.

    Threads may query it at the same time. After `with_points`, the id -pid names a point in every
    question. The methods for paths and arrays also take its two arguments as keywords, and those
    for arrays take `unknown=`.
    """

    def __init__(self, index: Index, built: _Built | None = None) -> None:
        """Wraps an index.

        Every hierarchy answers from its index. Only one that was just built has `built`.
        """
        self._index = index
        self._built = built

    def __repr__(self) -> str:
        if not self._index.is_packed:
            return f"<Hierarchy of {self._require_built().network}>"
        stored = self._index.stored
        kind = "directed" if stored.directed else "undirected"
        options = {
            "customizable": stored.is_customizable,
            "with turn rules": stored.has_turns,
            "with a measure": stored.has_measure,
            "with geometry": stored.has_lines,
        }
        extras = "".join(f", {option}" for option, is_set in options.items() if is_set)
        return (
            f"<Hierarchy of {stored.vertices:,} vertices and {stored.edges:,} {kind} edges{extras}>"
        )

    # Questions

    @property
    def vertices(self) -> NDArray[Any]:
        """All vertices, for questions about every one of them."""
        ids = numpy.frombuffer(self._index.stored.sections["ids"].toreadonly(), "int64")
        return self._index.names.nodes.name(ids)

    def cost(self, start: Hashable, end: Hashable) -> float | None:
        """Returns the cost of a shortest path; None if there is no route."""
        index = self._index
        if index.points:
            question = Question(index)
            first, last = question.ids([start], "starts")[0], question.ids([end], "ends")[0]
            total = question.router.cost(int(first), int(last), question.job, question.points)
        else:
            total = index.cost(start, end)
        return total if total < math.inf else None

    def path(
        self,
        start: Hashable,
        end: Hashable,
        *,
        details: bool = False,
        **options: "Unpack[PointOptions]",
    ) -> list[Step]:
        """Returns the steps of a shortest path along input edges; none if there is no route."""
        batches = paths.paths(Question(self._index, **options), [start], [end], details)
        return list(rows_of(Step, batches()))

    def paths(
        self,
        starts: Vertices,
        ends: Vertices,
        *,
        details: bool = False,
        **options: "Unpack[PointOptions]",
    ) -> RowIterator[PathStep]:
        """Returns the path from each start to its own end, in the order given."""
        question = Question(self._index, **options)
        return RowIterator(PathStep, paths.paths(question, starts, ends, details))

    def via(self, vertices: Vertices, strict: bool = False) -> Table[ViaStep]:
        """Returns one route through the vertices in order, as `pgr_chDijkstraVia` does."""
        question = Question(self._index)
        rows = via_rows(question, question.ids(vertices, "vertices").data, strict=strict)
        return Table(ViaStep, question.named(rows))

    def matrix(
        self, starts: Vertices, ends: Vertices | None = None
    ) -> dict[tuple[Hashable, Hashable], float]:
        """Returns the cost for each (start, end) that has a route. `cost_matrix` is far faster."""
        question = Question(self._index)
        start_ids = question.known_ids(starts, "starts")
        end_ids = start_ids if ends is None else question.known_ids(ends, "ends")
        pairs = Pairs(question.job, start_ids.data, end_ids.data)
        rows = rows_of(Cost, question.named(CostRows(question, pairs)))
        return {(start, end): total for start, end, total in rows}

    def costs(self, starts: Vertices, ends: Vertices, **options: "Unpack[TotalOptions]") -> Floats:
        """Returns the cost from each start to its own end: 0 from a vertex to itself, and inf for
        no route.
        """
        return totals(self._index, starts, ends, options, is_product=False)[0]

    def cost_matrix(
        self, starts: Vertices, ends: Vertices | None = None, **options: "Unpack[TotalOptions]"
    ) -> Floats:
        """Returns the costs of `costs`, with a row for each start and a column for each end."""
        return totals(self._index, starts, ends, options, is_product=True)[0]

    def measures(
        self, starts: Vertices, ends: Vertices, **options: "Unpack[TotalOptions]"
    ) -> tuple[Floats, Floats]:
        """Returns what `costs` gives, and the sums of the measure along those routes."""
        return totals(self._index, starts, ends, options, is_product=False, has_measure=True)

    def measure_matrix(
        self, starts: Vertices, ends: Vertices | None = None, **options: "Unpack[TotalOptions]"
    ) -> tuple[Floats, Floats]:
        """Returns what `cost_matrix` gives, and the sums of the measure along those routes."""
        return totals(self._index, starts, ends, options, is_product=True, has_measure=True)

    def reach(
        self,
        roots: Hashable | Vertices,
        distance: float = math.inf,
        equicost: bool = False,
        reverse: bool = False,
    ) -> Table[Reached]:
        """Returns the vertices within `distance` of each root, as `pgr_chDrivingDistance`."""
        question = Question(self._index)
        ids, radius = question.ids(question.as_list(roots), "roots"), number(distance, "distance")
        rows = ReachRows(question, ids.data, radius, equicost=equicost, reverse=reverse)
        return Table(Reached, question.named(rows))

    def nearest(
        self,
        starts: Hashable | Vertices,
        ends: Vertices,
        k: int = 1,
        max_cost: float = math.inf,
        reverse: bool = False,
    ) -> Table[Nearest]:
        """Returns each start's `k` nearest ends, as `pgr_chNearest` has them."""
        question, k = Question(self._index), whole_number(k, "k")
        start_ids = question.known_ids(question.as_list(starts), "starts")
        end_ids, radius = question.known_ids(ends, "ends"), number(max_cost, "max_cost")
        rows = NearestRows(question, start_ids.data, end_ids.data, k, radius, reverse=reverse)
        return Table(Nearest, question.named(rows))

    # Coordinates in, lines out. These give GeoDataFrames, or with `frame=False` tables with EWKB.

    @property
    def has_geometry(self) -> bool:
        return self._index.stored.has_lines

    @property
    def crs(self) -> int | str | None:
        """The CRS of its lines: an EPSG code, or WKT for one that has none."""
        return self._index.space.wkt or self._index.space.srid or None

    def snap(
        self, x: Any, y: Any = None, *, max_distance: float = MAX_DISTANCE, frame: bool = True
    ) -> Any:
        """Returns the nearest point of an open edge for each place (x and y, or points)."""
        return places.snap(self._index, x, y, max_distance, frame)

    def route(
        self,
        x: Any,
        y: Any = None,
        *,
        driving_side: str = "b",
        keep_direction: bool = False,
        max_distance: float = MAX_DISTANCE,
        frame: bool = True,
    ) -> Any:
        """Returns a row for each leg, as `pgr_chRoute` has them.

        The stops are arrays of x and y, a list of points or of vertices, or a start and an end.
        """
        legs = places.route(self._index, x, y, driving_side, keep_direction, max_distance)
        return self._with_lines(Table(RouteLeg, legs), frame)

    def alternatives(
        self,
        start: Any,
        end: Any,
        k: int = 3,
        max_stretch: float = 1.25,
        max_overlap: float = 0.8,
        *,
        driving_side: str = "b",
        max_distance: float = MAX_DISTANCE,
        frame: bool = True,
    ) -> Any:
        """Returns up to `k` routes between two places or vertices, as `pgr_chAlternatives` does."""
        limits = k, max_stretch, max_overlap
        rows = places.alternatives(self._index, start, end, limits, driving_side, max_distance)
        return self._with_lines(Table(Alternative, rows), frame)

    def reached_edges(
        self,
        x: Any,
        y: Any = None,
        distance: float | None = None,
        *,
        equicost: bool = False,
        reverse: bool = False,
        max_distance: float = MAX_DISTANCE,
        frame: bool = True,
    ) -> Any:
        """Returns the stretches within a distance, as `pgr_chReachedEdges` has them.

        It takes x, y and the distance, or else points or vertices and the distance.
        """
        if distance is None:
            y, distance = None, y
        rows = places.reached_edges(self._index, x, y, distance, equicost, reverse, max_distance)
        return self._with_lines(Table(ReachedEdge, rows), frame)

    def match(
        self,
        x: Any,
        y: Any = None,
        *,
        accuracy: float = 10,
        frame: bool = True,
        progress: Progress | None = None,
    ) -> Any:
        """Matches GPS traces to the roads, and returns a row for each fix, as `pgr_chMatch` does.

        The fixes are places, as for `snap`. A table of them may have trace_id, time and accuracy.
        """
        rows = matching.match(Question(self._index, progress=progress), x, y, accuracy)
        return self._with_lines(Table(MatchedFix, rows), frame)

    def flaws(self, max_gap: float = MAX_GAP, *, frame: bool = True) -> Any:
        """Returns the islands, gaps and other flaws of the network, as `pgr_chFlaws` has them."""
        return self._with_lines(Table(Flaw, flaws.find(self._index, max_gap)), frame)

    def _with_lines(self, table: Table[Any], as_frame: bool) -> Any:
        return frames.of_lines(table, self._index.space) if as_frame else table

    def lines(self, edges: Iterable[Hashable], *, frame: bool = True) -> Any:
        """Returns the line of each edge from its source, as a GeoSeries or as an array of EWKB."""
        found = places.lines_of(self._index, edges)
        return frames.series_of(found, self._index.space) if frame else found

    # Trips

    def loads(
        self,
        trips: object = None,
        *,
        starts: Vertices | None = None,
        ends: Vertices | None = None,
        progress: Progress | None = None,
    ) -> Table[Load]:
        """Returns the trips that each edge carries, as `pgr_chLoads` has them.

        `trips` is a table or rows of source, target and perhaps trips. With `starts`, it is a
        matrix for those and the `ends`, which default to the same, or None for one trip each.
        """
        question = Question(self._index, progress=progress)
        return Table(Load, loads.loads(question, loads.read_trips(question, trips, starts, ends)))

    def equilibrium(
        self,
        trips: object,
        capacities: object,
        gap: float = GAP,
        max_iterations: int = MAX_ITERATIONS,
        *,
        starts: Vertices | None = None,
        ends: Vertices | None = None,
        progress: Progress | None = None,
    ) -> Table[EquilibriumLoad]:
        """Spreads the trips until none can gain by another route, as `pgr_chEquilibrium` does.

        `capacities` has id, capacity and perhaps reverse_capacity, alpha and beta. The trips are as
        for `loads`.
        """
        question = Question(self._index, progress=progress)
        given = loads.read_trips(question, trips, starts, ends)
        rows = loads.equilibrium(question, given, capacities, gap, max_iterations)
        return Table(EquilibriumLoad, rows)

    # Other costs, and points

    def update(
        self,
        changes: object,
        costs: Values = None,
        reverse_costs: Values = None,
        *,
        weight: str | None = DEFAULT_WEIGHT,
        columns: Renaming = None,
    ) -> int:
        """Changes some edges' costs in place, and counts them. No query may run meanwhile.

        `changes` is anything that could have built the hierarchy, read with the `weight` and the
        `columns` of its build by default. It may also be a mapping or a Series from edges to costs,
        rows of id, cost and perhaps reverse_cost, or a list of ids beside `costs`.
        """
        stored, names = self._index.stored, self._index.names
        if not stored.is_customizable:
            raise not_customizable(None)
        reader = ChangeReader(stored, *names, self._index.reading_options, weight, columns)
        return self._index.change_costs(reader.read(changes, costs, reverse_costs))

    def with_costs(
        self,
        changes: object,
        costs: Values = None,
        reverse_costs: Values = None,
        *,
        weight: str | None = DEFAULT_WEIGHT,
        columns: Renaming = None,
    ) -> "Hierarchy":
        """Returns a second hierarchy on the same order, with the costs that `update` would give."""
        other = self.__copy__()
        other.update(changes, costs, reverse_costs, weight=weight, columns=columns)
        return other

    def with_points(self, points: object, driving_side: str = "b") -> "Hierarchy":
        """Returns a second hierarchy that also has these: places, or a table of edge_id and
        fraction.
        """
        other = self.__copy__()
        other._index.points = other._index.points_with(points, driving_side)
        return other

    def __copy__(self) -> "Hierarchy":
        return Hierarchy(self._index.copy(), self._built)

    def __deepcopy__(self, _: object) -> "Hierarchy":
        return self.__copy__()

    # Saving and loading

    @staticmethod
    def load(
        path: files.Path, *, max_memory: int | None = None, threads: int | None = None
    ) -> "Hierarchy":
        """Reads what `save` wrote, and checks all of it."""
        return Hierarchy(load_index(path, new_job(max_memory, threads, None)))

    def save(self, path: files.Path) -> None:
        """Writes the stored format. An older file stays whole until the new one is."""
        if self._index.points:
            warn("A file keeps no points. Give them to with_points again after loading.")
        names = memoryview(labels.encode(*self._index.names))
        files.write(path, self._index.stored.replacing({"labels": names}))

    def __reduce__(self) -> tuple[object, ...]:
        """Pickles it. Like a saved one, it arrives without its rows and its graph."""
        index = self._index
        points = index.points and tuple(index.points.columns)
        return _unpickle, (files.to_bytes(index.stored), tuple(index.names), *index.limits, points)

    # The order and the shortcuts

    def __iter__(self) -> Iterator[HierarchyChange]:
        return iter(self.changes())

    def changes(self) -> RowIterator[HierarchyChange]:
        """Returns the rows of `pgr_contractionHierarchies`."""
        network, overlay = self._require_built()
        return RowIterator(
            HierarchyChange, lambda: named_changes(builder.change_rows(overlay), network.nodes)
        )

    def to_pandas(self) -> "pandas.DataFrame":
        return self.changes().to_pandas()

    def to_networkx(self, sums: Iterable[Hashable] = ()) -> Any:
        """Returns the input and the shortcuts.

        Contracted nodes have `vertex_order` and `metric`.
        """
        from pg_contraction.outputs.graphs import to_graph

        network, overlay = self._require_built()
        graph = to_graph(network, builder.edge_rows(overlay), (), sums)
        for row in self:
            if row.type == "v":
                graph.add_node(row.id, vertex_order=row.vertex_order, metric=row.metric)
        return graph

    def _require_built(self) -> _Built:
        if self._built is None:
            raise Error(
                "A loaded hierarchy routes, but has no rows and no graph",
                "55000",
                "Nor has one that was unpickled, is customizable or has turn rules.",
            )
        return self._built


load = Hierarchy.load


def _pack(overlay: builder.Overlay, options: Options) -> StoredHierarchy:
    # Searches only climb, so they need an order for the forbidden vertices as well.
    return create(overlay.graph, options, overlay=None if overlay.has_core else overlay)


def _unpickle(
    content: bytes, names: tuple[Labels, Labels], max_memory: int, threads: int, points: Any = None
) -> Hierarchy:
    job = new_job(max_memory, threads, None)
    index = Index(files.from_bytes(content, job), Names(*names), Limits(max_memory, job.threads))
    index.points = points and PointList(PointColumns(*points))
    return Hierarchy(index)


def contraction_hierarchy(
    edges: object,
    directed: bool | None = None,
    forbidden: Iterable[Hashable] = (),
    *,
    weight: str | None = DEFAULT_WEIGHT,
    columns: Renaming = None,
    measure: str | None = None,
    customizable: bool = False,
    restrictions: object = None,
    u_turn_cost: float = math.inf,
    dead_end_cost: float | None = None,
    opposites: bool | None = None,
    geometry: object = None,
    crs: object = None,
    threads: int | None = None,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Hierarchy:
    """Builds a hierarchy, as `pgr_contractionHierarchies` and `pgr_chCreate` do.

    `measure` names a second column or attribute to sum along routes. `restrictions` is a table or
    rows of path, cost and perhaps via_vid. `opposites` makes one street of two edges with swapped
    ends, and is the default for OSMnx's graphs and frames. `geometry` is True, the name of a column
    or a list, and stores the edges' lines; `crs` is for those that have none. `threads` defaults to
    all usable CPUs. The others are as for `contract`.
    """
    turn_costs = TurnCosts(u_turn_cost, dead_end_cost)
    turn_costs.check(restrictions is not None, NoticeReceiver(notify))
    job = new_job(max_memory, threads, progress)
    require_name("measure", measure)
    measures = [field.name for field in measure_fields(measure)] if measure else []
    lines = edge_lines(edges, geometry, crs)
    wanted = [*measures[:1], *(lines.columns if lines else ())]
    network = Network(edges, directed, weight, job, columns, wanted, customizable, measures[1:])
    options = options_for(network, measure, restrictions, turn_costs, opposites, lines)
    core = network.nodes.ids(forbidden, "forbidden")
    names, limits = Names(network.nodes, network.edge_names), Limits(job.max_memory, job.threads)
    if customizable or restrictions is not None:
        if len(core) > 0:
            raise InputError("forbidden goes with neither customizable nor restrictions")
        return Hierarchy(Index(create(network.graph, options), names, limits))
    built = _Built(network, builder.build(network.graph, core))
    pack = partial(_pack, built.overlay, options)
    # Packing checks these options, which must not wait for the first question.
    return Hierarchy(Index(pack() if measure or opposites or lines else pack, names, limits), built)
