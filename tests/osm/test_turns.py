"""From restriction relations to forbidden paths."""

import pytest

from pg_contraction import read_osm
from support.osm_files import write_osm

# Edges 1 to 4 meet at node 22. Edges 4, 5 and 6 lead on to node 52, with side streets 7 to 10.
WAYS = {
    1: [12, 22], 2: [22, 23], 3: [21, 22], 4: [22, 32], 5: [52, 42, 32],
    7: [32, 33], 8: [42, 43], 9: [52, 53], 10: [52, 62],
}  # fmt: skip
LEFT = "from:w1 via:n22 to:w2"


@pytest.fixture
def read(tmp_path):
    return lambda members, text, profile="car", ways=WAYS: read_osm(
        write_osm(tmp_path / "map.osm", ways, relations=[(members, text)]), profile
    )


def paths(roads):
    return sorted(turn.path for turn in roads.turns)


@pytest.mark.parametrize(
    ("members", "kind", "expected"),
    [
        (LEFT, "no_left_turn", [[1, 2]]),
        (LEFT, "only_left_turn", [[1, 1], [1, 3], [1, 4]]),
        ("from:w1 via:n22 to:w1", "no_u_turn", [[1, 1]]),
        ("from:w1 via:n22 to:w1", "only_u_turn", [[1, 2], [1, 3], [1, 4]]),
        ("from:w5 via:n42 to:w5", "no_u_turn", [[5, 5], [6, 6]]),
        ("from:w5 via:n42 to:w5", "no_straight_on", [[5, 6], [6, 5]]),
        ("from:w1 from:w3 from:w99 via:n22 to:w2", "no_entry", [[1, 2], [3, 2]]),
        ("from:w1 via:n22 to:w2 to:w3", "no_exit", [[1, 2], [1, 3]]),
        ("from:w1 via:w4 to:w7", "no_left_turn", [[1, 4, 7]]),
        ("from:w1 via:w4 via:w5 to:w9", "no_left_turn", [[1, 4, 6, 5, 9]]),
        ("from:w1 via:w5 via:w4 to:w9", "no_left_turn", [[1, 4, 6, 5, 9]]),
        ("from:w9 via:w5 to:w7", "no_right_turn", [[9, 5, 6, 7]]),
        ("from:w1 via:w4 to:w7", "only_left_turn", [[1, 1], [1, 2], [1, 3], [1, 4, 4], [1, 4, 6]]),
    ],
)
def test_the_paths_of_each_kind(read, members, kind, expected):
    roads = read(members, f"restriction={kind}")
    assert (paths(roads), roads.left_out) == (expected, {})


# Whether it binds a car, a bike and a walker
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("restriction=no_left_turn", "110"),
        ("restriction=no_left_turn, except=psv; bicycle", "100"),
        ("restriction=no_left_turn, except=motorcar", "010"),
        ("restriction:motor_vehicle=no_left_turn", "100"),
        ("restriction:bicycle=no_left_turn", "010"),
        ("restriction:hgv=no_left_turn", "000"),
        ("type=restriction:motorcar, restriction=no_left_turn", "100"),
        ("type=restriction:hgv, restriction=no_left_turn", "000"),
    ],
)
def test_whom_it_binds(read, text, expected):
    found = [len(read(LEFT, text, profile).turns) for profile in ("car", "bike", "foot")]
    assert "".join(map(str, found)) == expected


@pytest.mark.parametrize(
    ("members", "text", "cause"),
    [
        (LEFT, "restriction:conditional=no_left_turn @ (7-9)", "conditional"),
        (LEFT, "restriction=no_left_turn, hour_on=7, hour_off=9", "conditional"),
        (LEFT, "restriction=no_right_turn_on_red", "unknown kind"),
        ("", "restriction=no_left_turn", "broken"),
        ("from:w1 to:w2", "restriction=no_left_turn", "broken"),
        ("from:w1 via:n22", "restriction=only_left_turn", "broken"),
        ("from:w1 via:n22 via:w4 to:w7", "restriction=no_left_turn", "broken"),
        ("from:w1 via:n22 to:w9", "restriction=only_left_turn", "broken"),
        ("from:w1 via:n77 to:w2", "restriction=only_left_turn", "broken"),
        ("from:w1 via:w4 via:w8 to:w9", "restriction=no_left_turn", "broken"),
        ("from:w1 via:n22 to:w99", "restriction=only_left_turn", "not in the table"),
        ("from:w1 via:w99 to:w9", "restriction=no_left_turn", "not in the table"),
    ],
)
def test_one_that_cannot_apply_is_counted(read, members, text, cause):
    roads = read(members, text)
    ((counted, count),) = roads.left_out.items()
    assert (paths(roads), cause in counted, count) == ([], True, 1)


def test_a_one_way_tells_which_side_of_an_unsplit_way_is_meant(read):
    ways = {1: ([10, 11, 12], "highway=primary, oneway=yes"), 2: [11, 21]}
    assert paths(read("from:w1 via:n11 to:w2", "restriction=no_right_turn", ways=ways)) == [[1, 3]]


def test_a_route_obeys_the_rule_by_turning_in_a_dead_end(read):
    steps = read(LEFT, "restriction=no_left_turn").hierarchy().path(12, 23)
    assert [step.node for step in steps] == [12, 22, 21, 22, 23]
