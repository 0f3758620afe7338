"""An image's arrays as the kernels see them. It never changes, so any number may share it.

Vertices are known by position, their place in the order of contraction. Those of position p's arcs
that lead up and away are bounds[3p] to bounds[3p + 2]; those that come down to it are
bounds[3p + 1] to bounds[3p + 3]. Two-way arcs lie in the overlap.
"""

from typing import Any

import cython
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.memory import View
from cython.cimports.pg_contraction.engine.records import Detail
from cython.cimports.pg_contraction.engine.sorting import find_id


class Index:
    def __init__(self, image: Any) -> None:
        self.image = image
        self.views: list[View] = []
        self.vertex_count = vertices = image.vertices
        self.arc_count = arcs = image.arcs
        self.details = cython.cast(cython.pointer[Detail], self.section("details", 16, arcs))
        self.costs = cython.cast(cython.p_double, self.section("costs", 8, arcs))
        self.ids = cython.cast(cython.p_longlong, self.section("ids", 8, vertices))
        self.heads = cython.cast(cython.p_uint, self.section("heads", 4, arcs))
        self.bounds = cython.cast(cython.p_uint, self.section("bounds", 4, 3 * vertices + 1))
        self.positions = cython.cast(cython.p_uint, self.section("positions", 4, vertices))
        self.places = cython.cast(cython.p_uint, self.section("places", 4, vertices))

    def section(self, name: str, item_size: cython.int, count: cython.longlong) -> cython.p_void:
        view = View(self.image.sections[name], item_size)
        if view.count != count:
            raise ValueError(f"section {name} has the wrong length")
        self.views.append(view)
        return view.data

    def position_of(self, vertex_id: cython.longlong) -> cython.int:
        place = find_id(self.ids, self.vertex_count, vertex_id)
        return NONE if place == NONE else cython.cast(cython.int, self.positions[place])

    def id_at(self, position: cython.longlong) -> cython.longlong:
        return self.ids[self.places[position]]
