"""An stored's arrays as the kernels see them. It never changes, so any number may share it.

Vertices are known by position, their place in the order of contraction. Those of position p's arcs
that lead up and away are bounds[3p] to bounds[3p + 2]; those that come down to it are
bounds[3p + 1] to bounds[3p + 3]. Two-way arcs lie in the overlap.
"""

from typing import Any

from cython import cast, p_double, p_void, pointer
from cython.cimports.pg_contraction.engine.runtime import NONE, View, find_id, int32, int64, uint32
from cython.cimports.pg_contraction.engine.stored.records import Detail


class SearchGraph:
    def __init__(self, stored: Any) -> None:
        self.stored = stored
        self.views: list[View] = []
        self.vertex_count = vertices = stored.vertices
        self.arc_count = arcs = stored.arcs
        self.details = cast(pointer[Detail], self.section("details", 16, arcs))
        self.costs = cast(p_double, self.section("costs", 8, arcs))
        self.ids = cast(pointer[int64], self.section("ids", 8, vertices))
        self.heads = cast(pointer[uint32], self.section("heads", 4, arcs))
        self.bounds = cast(pointer[uint32], self.section("bounds", 4, 3 * vertices + 1))
        self.positions = cast(pointer[uint32], self.section("positions", 4, vertices))
        self.places = cast(pointer[uint32], self.section("places", 4, vertices))

    def section(self, name: str, item_size: int32, count: int64) -> p_void:
        view = View(self.stored.sections[name], item_size)
        if view.count != count:
            raise ValueError(f"section {name} has the wrong length")
        self.views.append(view)
        return view.data

    def position_of(self, vertex_id: int64) -> int32:
        place = find_id(self.ids, self.vertex_count, vertex_id)
        return NONE if place == NONE else cast(int32, self.positions[place])

    def id_at(self, position: int64) -> int64:
        return self.ids[self.places[position]]
