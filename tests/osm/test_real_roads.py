"""Routes on real extracts, judged by their raw tags."""

import gzip

import pytest

from benchmarks.osm_checker import Checker, random_routes
from pg_contraction import read_osm
from support.osm_rules import LegalSearch, read_rules

CARELESS = """access.keys = []
access.needs_permission.highway = []
oneway.keys = []
turns.obeyed = false
barriers_block = false"""


@pytest.mark.parametrize("name", ["andorra.osm.gz", "oslo.osm.gz", "helsinki.osm.pbf"])
def test_no_route_is_illegal(roads, name):
    checker = Checker(roads / name)
    for profile in "car", "bike", "foot":
        routes = random_routes(checker, read_osm(roads / name, profile), 300)
        assert {one for route in routes for one in checker.offences(route, profile)} == set()


def test_the_checker_sees_each_kind_of_offence(roads, tmp_path):
    (tmp_path / "careless.toml").write_text(CARELESS)
    checker = Checker(roads / "helsinki.osm.pbf")
    careless = read_osm(roads / "helsinki.osm.pbf", tmp_path / "careless.toml")
    routes = random_routes(checker, careless, 300)
    verbs = {one.split()[0] for route in routes for one in checker.offences(route, "car")}
    assert verbs == {"uses", "goes", "passes", "breaks"}


@pytest.mark.parametrize("makes_all_only", [False, True])
def test_restrictions_forbid_no_more_and_no_less_than_they_say(roads, tmp_path, makes_all_only):
    """Few of the real rules with via ways are of the kind only_*, so a second run changes that."""
    file, content = tmp_path / "oslo.osm", gzip.decompress((roads / "oslo.osm.gz").read_bytes())
    content = content.replace(b'k="except"', b'k="note"')
    file.write_bytes(content.replace(b'v="no_', b'v="only_') if makes_all_only else content)
    imported, rules = read_osm(file), list(read_rules(file))
    streets = [(one.id, one.osm_id, *one[1:5]) for one in imported.edges]
    legal, free = LegalSearch(streets, rules, 20), LegalSearch(streets, [], 20)
    hierarchy, matter = imported.hierarchy(), []
    for rule in rules:
        leaving = legal.leaving[rule.nodes[0]]
        for start in {head for _, way, head, _ in leaving if way == rule.from_way}:
            expected = legal.costs(start, 150)
            (found,) = hierarchy.cost_matrix([start], list(expected))
            assert list(found) == pytest.approx(list(expected.values())), rule
            if expected != free.costs(start, 150):
                matter.append(rule)
    assert len(matter) > 50
    assert sum(bool(rule.via_ways) for rule in matter) >= 5
