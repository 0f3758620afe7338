"""Customizable hierarchies: a nested dissection order, its chordal graph, and customization."""

from pg_contraction.engine.runtime import Sections

__all__ = ["add_chordal_graph", "add_order"]

# A connection that only routes needs none of these kernels, so they import late.


def add_order(sections: Sections) -> None:
    """Ranks the nodes of a road graph, whatever its costs."""
    from pg_contraction.engine.customizable.nested_dissection import add_ranks

    add_ranks(sections)


def add_chordal_graph(sections: Sections, has_measure: bool) -> None:
    """Its arcs have no costs until it is customized."""
    from pg_contraction.engine.customizable.elimination import eliminate

    eliminate(sections, has_measure)
