"""Customizable hierarchies: a nested dissection order, its chordal graph, and customization."""

from pg_contraction.engine.runtime import Sections, zeroed_bytes

__all__ = [
    "STRUCTURE",
    "add_chordal_graph",
    "add_order",
    "add_structure",
    "keep_order",
    "search_work",
]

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


def keep_order(old: Sections, sections: Sections) -> bool:
    """Ranks them nearly as in another graph. It returns false if that is too unlike."""
    from pg_contraction.engine.customizable.kept_order import add_ranks

    return add_ranks(old, sections)


def search_work(sections: Sections) -> float:
    """What a question takes in a chordal graph, in no unit."""
    from pg_contraction.engine.customizable import kept_order

    return kept_order.search_work(sections, sections.job)


def add_structure(sections: Sections) -> None:
    """From the ranks, unless it is there."""
    from pg_contraction.engine.customizable.elimination import eliminate

    if "up_heads" not in sections.arrays:
        eliminate(sections)


def add_chordal_graph(sections: Sections, has_measure: bool) -> None:
    """Its arcs have no costs until it is customized."""
    add_structure(sections)
    for name in ("up_costs", "down_costs", "up_measures", "down_measures")[: 2 + 2 * has_measure]:
        sections.arrays[name] = zeroed_bytes(sections.job, 2 * len(sections.arrays["up_heads"]))
