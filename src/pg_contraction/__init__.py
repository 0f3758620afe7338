"""Graph contraction and contraction hierarchies."""

__version__ = "0.1.0"
