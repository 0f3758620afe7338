"""Customizable hierarchies: a nested dissection order, its chordal graph, and customization."""

from pg_contraction.engine.runtime import Sections, zeroed_bytes

__all__ = ["STRUCTURE", "add_chordal_graph", "add_order"]

# The sections of the order and the chordal graph that no cost has a part in
STRUCTURE = (
    *("ranks", "positions", "depths", "up_bounds", "up_heads", "head_depths"),
    *("lower_bounds", "lower_tails", "lower_arcs", "input_bounds", "inputs"),
)

# A connection that only routes needs none of these kernels, so they import late.


def add_order(sections: Sections) -> None:
    """Ranks the nodes of a road graph, whatever its costs."""
    from pg_contraction.engine.customizable.nested_dissection import add_ranks

    add_ranks(sections)


def add_chordal_graph(sections: Sections, has_measure: bool) -> None:
    """Keeps a `STRUCTURE` that is there. Its arcs have no costs until it is customized."""
    from pg_contraction.engine.customizable.elimination import eliminate

    if "up_heads" not in sections.arrays:
        eliminate(sections)
    for name in ("up_costs", "down_costs", "up_measures", "down_measures")[: 2 + 2 * has_measure]:
        sections.arrays[name] = zeroed_bytes(sections.job, 2 * len(sections.arrays["up_heads"]))
