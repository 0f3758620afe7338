"""Adds the chordal graph of an order to a hierarchy's sections."""

from pg_contraction.engine.customizable.elimination import eliminate
from pg_contraction.engine.runtime import Sections, zeroed_bytes

# The sections of the order and the chordal graph that no cost has a part in
STRUCTURE = (
    *("ranks", "positions", "depths", "up_bounds", "up_heads", "head_depths"),
    *("lower_bounds", "lower_tails", "lower_arcs", "input_bounds", "inputs"),
)


def add_structure(sections: Sections) -> None:
    """Adds the chordal graph's structure from the ranks, unless it is there."""
    if "up_heads" not in sections.arrays:
        eliminate(sections)


def add_chordal_graph(sections: Sections, has_measure: bool) -> None:
    """Adds the chordal graph, with room for its costs.

    Its arcs have no costs until it is customized.
    """
    add_structure(sections)
    for name in "up_origins", "down_origins":
        sections.arrays[name] = zeroed_bytes(sections.job, len(sections.arrays["up_heads"]))
    for name in ("up_costs", "down_costs", "up_measures", "down_measures")[: 2 + 2 * has_measure]:
        sections.arrays[name] = zeroed_bytes(sections.job, 2 * len(sections.arrays["up_heads"]))
