"""The engine: columns of edges in, columns of results out. It knows no database, and is internal.

Callers import only a package itself, whose `__init__.py` is its typed front door. A package uses
only those before it: runtime, graph, contraction, hierarchy, customizable, turns, geometry, stored,
routing.
"""
