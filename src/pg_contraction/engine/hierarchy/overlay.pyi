from pg_contraction.engine.graph import Graph

class Overlay:
    graph: Graph
    @property
    def has_core(self) -> bool: ...
