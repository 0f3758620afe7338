"""SQL has the columns that the row types define."""

from collections.abc import Hashable

import pytest

from pg_contraction import rows

ROW_TYPES = {
    "contraction|contractiondeadend|contractionlinear": rows.Change,
    "contractionhierarchies": rows.HierarchyChange,
    "contractededges": rows.Edge,
    "mergededges": rows.MergedEdge,
    "chdijkstra|chwithpoints": rows.PathStep,
    "ch(dijkstra|withpoints)cost(matrix)?": rows.Cost,
    "ch(dijkstra|withpoints)measure": rows.Measure,
    "chdijkstravia": rows.ViaStep,
    "chdrivingdistance": rows.Reached,
    "chnearest": rows.Nearest,
    "chsnap": rows.Snapped,
    "chroute": rows.RouteLeg,
    "chreachededges": rows.ReachedEdge,
    "chflaws": rows.Flaw,
    "chloads": rows.Load,
    "chequilibrium": rows.EquilibriumLoad,
    "chalternatives": rows.Alternative,
    "chmatch": rows.MatchedFix,
    "linkededges": rows.LinkedEdge,
    "chcheck": rows.Finding,
}
SQL_TYPES = {
    int: {"integer", "bigint"},
    Hashable: {"bigint"},
    float: {"double precision"},
    bool: {"boolean"},
    str: {"text"},
    bytes: {"bytea"},
    list[Hashable]: {"bigint[]"},
}
OUTPUTS = """
    SELECT array_agg(name ORDER BY place), array_agg(type::regtype::text ORDER BY place)
    FROM pg_proc, unnest(proargnames, proallargtypes, proargmodes) WITH ORDINALITY AS a (name, type, mode, place)
    WHERE proname ~ %s AND mode = 'o' GROUP BY pg_proc.oid"""


@pytest.mark.parametrize("names", ROW_TYPES)
def test_every_form_has_the_columns_of_its_row_type(db, names):
    forms, expected = db.rows(OUTPUTS, f"^pgr_({names})$"), ROW_TYPES[names].__annotations__
    assert forms
    for columns, types in forms:
        assert columns == list(expected)
        assert all(
            kind in SQL_TYPES[expected[name]] for name, kind in zip(columns, types, strict=True)
        )


def test_every_function_with_rows_has_a_row_type(db):
    """But for pgr_contraction's old name, which numbers them."""
    assert db.rows(
        "SELECT proname FROM pg_proc WHERE proretset AND proname ~ '^pgr_' AND proname !~ %s",
        f"^pgr_({'|'.join(ROW_TYPES)})$",
    ) == [("pgr_contractgraph",)]
