"""Alternative routes, by the via-node method of Abraham, Delling, Goldberg and Werneck."""

from pg_contraction.engine.alternatives.alternative_rows import AlternativeRows

__all__ = ["AlternativeRows"]
