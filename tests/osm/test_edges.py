"""From ways to edges, and the files that they come from."""

import bz2
import gzip
import math
import random
import sys

import pyproj
import pytest
import shapely

from pg_contraction import Error, InputError, read_osm
from support.osm_files import as_pbf, nodes_of, write_osm


@pytest.fixture
def read(tmp_path):
    return lambda *parts, profile="car", **more: read_osm(
        write_osm(tmp_path / "map.osm", *parts, **more), profile
    )


def ends(roads):
    return [(edge.source, edge.target) for edge in roads.edges]


def test_ways_are_cut_at_junctions_alone(read):
    text = "highway=primary, name=O'Neil & Sons, maxspeed=40, oneway=yes, toll=yes, maxweight=7.5"
    roads = read({7: ([10, 11, 12, 13], text), 8: [12, 22], 9: ([11, 21], "highway=footway")})
    assert ends(roads) == [(10, 12), (12, 13), (12, 22)]
    first = next(iter(roads.edges))
    assert first[4:11] == (-1, first.length_m, 7, "O'Neil & Sons", "primary", "yes", True)
    assert (math.isnan(first.max_height_m), first.max_weight_t) == (True, 7.5)
    assert first.cost == pytest.approx(first.length_m / 30 * 3.6)
    line = shapely.from_wkb(first.geom)
    assert shapely.get_srid(line) == 4326
    assert line.wkt == "LINESTRING (0.001 0, 0.001 0.001, 0.001 0.002)"
    assert list(roads.edges.to_pandas()["id"]) == [1, 2, 3]
    assert roads.left_out == {"ways that this profile does not use": 1}


def test_lengths_are_on_the_ellipsoid_also_across_the_date_line(tmp_path):
    text = write_osm(tmp_path / "a.osm", {1: [10, 21]}).read_text()
    text = text.replace('lon="0.001" lat="0.0"', 'lon="179.99" lat="66.0"')
    text = text.replace('lon="0.002" lat="0.001"', 'lon="-179.98" lat="66.01"')
    (tmp_path / "a.osm").write_text(text)
    (edge,) = read_osm(tmp_path / "a.osm").edges
    assert edge.length_m == pytest.approx(
        pyproj.Geod(ellps="WGS84").inv(179.99, 66, -179.98, 66.01)[2]
    )


def test_ways_that_touch_themselves(read):
    assert ends(read({1: [10, 11, 12, 22, 21, 11]})) == [(10, 11), (11, 22), (22, 11)]
    assert ends(read({1: [10, 10, 11, 11, 11, 12], 2: [30], 3: [], 4: [40, 40]})) == [(10, 12)]


def test_a_way_is_cut_where_the_file_lacks_a_node(read):
    roads = read({1: [10, 11, 12, 13, 14, 15, 16], 2: [12, 22]}, missing=[12, 15])
    assert ends(roads) == [(10, 11), (13, 14)]
    assert roads.left_out["ways that are cut where the file lacks their nodes"] == 2


def test_a_barrier_closes_only_the_shortest_piece_beside_it(read):
    ways, nodes = {1: [10, 11, 12, 13, 16, 17]}, {13: "barrier=bollard"}
    closed = [edge[1:5] for edge in read(ways, nodes).edges if edge.access == "barrier"]
    assert closed == [(12, 13, -1, -1)]
    assert ends(read(ways, nodes, profile="bike")) == [(10, 17)]


def test_no_route_passes_a_barrier_at_a_junction(read):
    hierarchy = read({1: [10, 11, 12], 2: [1, 11], 3: [11, 21]}, {11: "barrier=block"}).hierarchy()
    outer = 10, 12, 1, 21
    assert not any(
        nodes_of(hierarchy, start, end) for start in outer for end in outer if start != end
    )


def test_a_barrier_gives_its_limit_to_an_edge(read):
    edges = read({1: [10, 11, 14]}, {11: "barrier=height_restrictor, maxheight=2.1"}).edges
    assert [edge[1:3] for edge in edges if edge.max_height_m == 2.1 and edge.cost > 0] == [(10, 11)]


def test_local_ways_serve_their_own_places_alone(read):
    hierarchy = read(
        {1: ([10, 11], "highway=primary, access=destination"), 2: [10, 30, 31, 11], 3: [30, 40]}
    ).hierarchy()
    assert nodes_of(hierarchy, 10, 11) == [10, 30, 11]
    assert next(iter(hierarchy.route([0.002, 0.001], [0, 0.0005], frame=False))).edges[-1] == 1


def test_a_zone_for_local_traffic_is_paid_for_once_on_the_way_in(read):
    zone = {way: ([way + 9, way + 10], "highway=road, access=destination") for way in (2, 3, 4)}
    roads = read({1: [10, 11], **zone})
    driving = 3 * sum(roads.edges["length_m"][1:]) / 20 * 3.6
    hierarchy = roads.hierarchy()
    assert hierarchy.cost(11, 14) == pytest.approx(driving + 120)
    assert hierarchy.cost(14, 11) == pytest.approx(driving)


def test_a_ferry_takes_its_duration(read):
    edges = read(
        {1: ([10, 11, 13], "route=ferry, duration=0:30"), 2: [11, 21]}, profile="foot"
    ).edges
    assert list(edges["cost"][:2]) == pytest.approx([600, 1200])


def test_an_editors_ids_are_renumbered(read):
    rule = "from:w-1 via:n-11 to:w5", "restriction=no_right_turn"
    roads = read({-1: [10, -11, -12], 5: [-11, 21]}, relations=[rule])
    assert ends(roads) == [(10, 22), (22, 23), (22, 21)]
    assert list(roads.edges["osm_id"]) == [6, 6, 5]
    assert roads.edges["length_m"] == pytest.approx(111, rel=0.01)
    assert nodes_of(roads.hierarchy(), 10, 21) == []
    assert roads.left_out == {"negative ids, which are renumbered to follow the highest": 3}


def forms(folder):
    xml = write_osm(folder / "map.osm", {1: [10, 11, 12], 2: [11, 21]})
    as_pbf(xml, folder / "map.osm.pbf")
    plain = xml.read_bytes()
    return [plain, gzip.compress(plain), bz2.compress(plain), (folder / "map.osm.pbf").read_bytes()]


def test_any_form_under_any_name_and_in_any_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = forms(tmp_path)
    first, second, *objects, last = contents[0].splitlines()
    contents += [
        b"\xef\xbb\xbf" + contents[0],
        b"".join([first, second, *objects[-2:], *objects[-3::-1], last]),
    ]
    for content in contents:
        (tmp_path / "-").write_bytes(content)
        assert ends(read_osm("-")) == [(10, 11), (11, 12), (11, 21)]


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    for content in forms(tmp_path):
        for size in range(0, len(content), 7):
            (tmp_path / "cut").write_bytes(content[:size])
            with pytest.raises(InputError, match="cut"):
                read_osm(tmp_path / "cut")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,source,target\n", "is not an OpenStreetMap file"),
        ("<html><body>404</body></html>", "Cannot read"),
        ('<osm version="0.6"/>', "has no roads"),
        ('<osm version="0.6"><node id="x"/></osm>', "Cannot read"),
        ('<osm version="0.6"><node id="1" lat="north" lon="1"/></osm>', "Cannot read"),
        ('<osmChange version="0.6"><create/></osmChange>', "changes or history"),
        ('<osm version="0.6">{way}</osm>', "lacks the nodes"),
        ('<osm version="0.6">{way}{way}</osm>', "way 1 more than once"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, content, cause):
    way = '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>'
    (tmp_path / "wrong.osm").write_text(content.format(way=way))
    with pytest.raises(InputError, match=cause):
        read_osm(tmp_path / "wrong.osm")


def test_without_pyosmium(monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    monkeypatch.delitem(sys.modules, "pg_contraction.osm.extract", raising=False)
    monkeypatch.delattr("pg_contraction.osm.extract", raising=False)
    with pytest.raises(Error, match="needs pyosmium"):
        read_osm("any.osm")


def test_a_damaged_file_is_refused_or_gives_the_same_roads(tmp_path):
    whole, file, rng = forms(tmp_path)[-1], tmp_path / "damaged", random.Random(1)
    refused = 0
    for position in range(len(whole)):
        file.write_bytes(whole[:position] + rng.randbytes(1) + whole[position + 1 :])
        try:
            assert ends(read_osm(file)) == [(10, 11), (11, 12), (11, 21)]
        except InputError:
            refused += 1
    assert refused > 0.9 * len(whole)


def test_a_text_that_is_not_utf_8_is_refused(tmp_path):
    xml = write_osm(tmp_path / "a.osm", {1: [10, 11]})
    file = as_pbf(xml, tmp_path / "a.pbf", "pbf,pbf_compression=none")
    file.write_bytes(file.read_bytes().replace(b"residential", b"r\xe9sidential"))
    with pytest.raises(InputError, match="not UTF-8"):
        read_osm(file)
