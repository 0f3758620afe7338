"""The input: its edges as they were read, and as the road graph that is stored and searched."""

from pg_contraction.engine.graph.input_graph import Follower, Graph

__all__ = ["Follower", "Graph"]
