"""Pictures: a network before and after contraction, and results over their network."""
