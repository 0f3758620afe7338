"""GeoPandas and OSMnx in, and GeoDataFrames out."""

import pickle
import sys
from datetime import date, datetime, timezone

import geopandas
import networkx
import numpy
import osmnx
import pandas
import polars
import pyarrow
import pyproj
import pytest
import shapely

from pg_contraction import Error, InputError, contraction_hierarchy, link, load

OWN_CRS = "+proj=tmerc +lat_0=49 +lon_0=8.3 +ellps=GRS80"


def streets(crs=25832):
    lines = ["LINESTRING(0 0, 100 0, 200 0)", "LINESTRING(100 0, 100 100)"]
    frame = {"name": pandas.Categorical(["main", "side"]), "length": [7, 8]}
    return geopandas.GeoDataFrame(
        frame, geometry=shapely.from_wkt(lines), crs=crs, index=["a", "b"]
    ).rename_geometry("way")


def town(crs=25832, **options):
    return contraction_hierarchy(
        link(streets(crs), split=True), False, weight="length", geometry=True, **options
    )


def test_link_keeps_the_frames_columns():
    edges = link(streets(), split=True)
    assert list(edges)[6:] == ["length", "name", "line_length", "geometry"]
    assert edges[["line_id", "source", "target", "name", "line_length"]].to_numpy().tolist() == [
        ["a", 1, 2, "main", 7],
        ["a", 2, 3, "main", 7],
        ["b", 2, 4, "side", 8],
    ]
    assert (edges.crs, edges["name"].dtype, edges.length.tolist()) == (
        "EPSG:25832",
        "category",
        [100] * 3,
    )
    assert link(streets().geometry)["line_id"].tolist() == ["a", "b"]
    assert link(streets()[:0]).shape == (0, 10)


PASSED_THROUGH = {
    "id": [2**62 + 1, None],
    "big": [2**62 + 3, None],
    "flag": [True, None],
    "list": [[1, 2**62 + 1], None],
    "time": [datetime(2026, 1, 2, 3, 4, 5, 6, timezone.utc), None],
    "day": [date(2026, 1, 2), None],
    "text": [" =1+1\u200b", ""],
}


@pytest.mark.parametrize("kind", ["dict", "pandas", "polars", "arrow"])
def test_what_goes_into_link_comes_out(kind):
    table = PASSED_THROUGH | {"wkt": ["LINESTRING(500 0, 501 0)"] * 2}
    makers = {
        "dict": dict,
        "pandas": lambda table: (
            pyarrow.table(table)
            .to_pandas(types_mapper={pyarrow.int64(): pandas.Int64Dtype()}.get)
            .assign(list=table["list"])
        ),
        "polars": polars.DataFrame,
        "arrow": pyarrow.table,
    }
    edges = link(makers[kind](table)).rename(columns={"id": "edge", "line_id": "id"})
    for name, given in PASSED_THROUGH.items():
        found = [None if pandas.isna(value) is True else value for value in edges[name].tolist()]
        assert found == given
        assert isinstance(found[0], type(given[0]))


def test_link_keeps_numpys_times_and_numbers_of_two_kinds():
    times = numpy.array(["2026-01-02T03:04:05.000000006"] * 2, "datetime64[ns]")
    table = {"wkt": ["LINESTRING(500 0, 501 0)"] * 2, "time": times, "mixed": [2**62 + 1, 0.5]}
    edges = link(table)
    assert (edges["time"].to_numpy() == times).all()
    assert edges["mixed"].tolist() == table["mixed"]


def test_one_custom_crs_in_two_spellings():
    esri = pyproj.CRS(OWN_CRS).to_wkt("WKT1_ESRI")
    places = geopandas.GeoSeries.from_xy([50, 103], [4, 70], crs=esri)
    assert town(OWN_CRS).route(places)["agg_cost"].tolist() == [120]
    with pytest.raises(InputError, match="The places have"):
        town(OWN_CRS.replace("8.3", "8.4")).route(places)


def test_places_in_every_form():
    hierarchy, points = town(), geopandas.GeoSeries.from_xy([50, 103], [4, 70], crs=25832)
    for places in [
        ([50, 103], [4, 70]),
        (points.x, points.y),
        (points,),
        (list(points),),
        tuple(points),
        (points.to_frame("where"),),
        (iter(points),),
        ([(50, 4), (103, 70)],),
        ((50, 4), (103, 70)),
        (numpy.array([[50, 4], [103, 70]]),),
        (pandas.DataFrame({"x": [50, 103], "y": [4, 70]}),),
        ({"lon": [9, 9], "lat": [49, 49], "Easting": [50, 103], "Northing": [4, 70]},),
    ]:
        route = hierarchy.route(*places)
        assert (route.crs, route.geometry[0].wkt) == (
            "EPSG:25832",
            "LINESTRING (50 0, 100 0, 100 70)",
        )
        assert (route["agg_cost"][0], route["edges"][0]) == (120, [1, 3])
    for given in (
        points,
        list(points),
        points.to_frame("where"),
        [{"x": 50, "y": 4}, {"x": 103, "y": 70}],
    ):
        assert hierarchy.with_points(given).cost(-1, -2) == 120
    assert hierarchy.route(1, 4).length.tolist() == [200]


@pytest.mark.parametrize("count", [2, 3, 4])
def test_tuples_are_read_in_the_way_that_fits_the_roads(count):
    lines = streets().translate(478_000, 5_472_000)
    hierarchy = contraction_hierarchy(link(lines), False, weight="length", geometry=True)
    stops = [(478_000 + 30 * n, 5_472_004) for n in range(1, 3 * count, 3)]
    forms = [tuple(zip(*stops, strict=True)), *([stops] if count == 2 else [])]
    for x, y in forms:
        assert hierarchy.route(x, y).equals(hierarchy.route(stops))
        assert hierarchy.snap(x, y).equals(hierarchy.snap(stops))
        assert hierarchy.reached_edges(x, y, 9).equals(hierarchy.reached_edges(stops, 9))
    for place in stops[0], (478_000.5, 5_472_000):
        assert hierarchy.reached_edges(place, 9).equals(hierarchy.reached_edges([place], 9))
    assert hierarchy.reached_edges((1, 2), 9).equals(hierarchy.reached_edges([1, 2], 9))


def test_tuples_that_fit_in_two_ways_are_refused():
    hierarchy = town()
    for stops in [(50, 4), (103, 70)], [(50, 4), (103, 70), (150, 1)]:
        with pytest.raises(InputError, match="may be two places, or all x and all y"):
            hierarchy.route(*zip(*stops, strict=True))
    with pytest.raises(InputError, match="may be a place, or 2 vertices"):
        hierarchy.reached_edges((1, 4), 30)
    assert hierarchy.reached_edges((50, 4), 30).length.tolist() == pytest.approx([30, 30])


def test_snapped_places_keep_their_index():
    homes = geopandas.GeoSeries.from_xy([50, 9e9, 103], [4, 0, 70], index=list("pqr"), crs=25832)
    with pytest.warns(UserWarning, match="place 2"):
        snapped = town().snap(homes)
    assert snapped.to_wkt().to_dict("index") == {
        "p": {
            "pid": 1,
            "edge_id": 1,
            "fraction": 0.5,
            "side": "l",
            "distance": 4,
            "geometry": "POINT (50 0)",
        },
        "r": {
            "pid": 3,
            "edge_id": 3,
            "fraction": 0.7,
            "side": "r",
            "distance": 3,
            "geometry": "POINT (100 70)",
        },
    }
    assert town().with_points(snapped).cost(-1, -3) == 120
    assert list(town().snap([], [])) == list(snapped)


def test_reached_edges_from_coordinates_points_and_vertices():
    hierarchy = town()
    for roots in (100, 0), (shapely.Point(100, 0),), (2,), ([2],):
        assert hierarchy.reached_edges(*roots, 30).length.tolist() == pytest.approx([30] * 3)
    with pytest.raises(InputError, match="distance must be a number"):
        hierarchy.reached_edges(2)


@pytest.mark.parametrize("crs", [25832, OWN_CRS, None])
def test_the_crs_outlasts_a_file_and_a_pickle(crs, tmp_path):
    town(crs).save(tmp_path / "file")
    for hierarchy in load(tmp_path / "file"), pickle.loads(pickle.dumps(town(crs))):
        places = geopandas.GeoSeries.from_xy([50, 103], [4, 70], crs=crs)
        assert hierarchy.route(places).crs == places.crs
        with pytest.raises(
            InputError, match="The places have SRID 4326, but the hierarchy's lines have"
        ):
            hierarchy.snap(places.set_crs(4326, allow_override=True))


def test_bad_arguments():
    edges = link(streets())
    for options, words in [
        ({"crs": 4326}, "no effect without geometry"),
        ({"geometry": True, "crs": 4326}, "have SRID 25832, and not SRID 4326"),
        ({"geometry": True, "crs": "nowhere"}, "no CRS"),
        ({"geometry": "way"}, "'way' not Found"),
        ({"geometry": edges.geometry[:1]}, "differ in number"),
    ]:
        with pytest.raises(InputError, match=words):
            contraction_hierarchy(edges, weight="length", **options)
    with pytest.raises(InputError, match="nodes lack x and y"):
        contraction_hierarchy(networkx.path_graph(3), geometry=True)
    for places, words in [
        (([1, 2], [1]), "differ in length"),
        ((["a"], [1]), "x must be a number"),
        ((numpy.inf, 1), "not finite"),
    ]:
        with pytest.raises(InputError, match=words):
            town().snap(*places)


def test_a_table_needs_no_geopandas(monkeypatch):
    hierarchy = contraction_hierarchy([(1, 1, 2, 5)], geometry=["LINESTRING(0 0, 1 1)"], crs=4326)
    for package in "geopandas", "shapely", "pyproj":
        monkeypatch.setitem(sys.modules, package, None)
    assert hierarchy.route([0, 1], [0, 1], frame=False)["agg_cost"].tolist() == [5]
    with pytest.raises(Error, match="needs GeoPandas"):
        hierarchy.route(1, 2)


def test_vertices_that_are_pairs_stay_vertices():
    grid = networkx.grid_2d_graph(3, 3)
    networkx.set_node_attributes(grid, {(x, y): {"x": 100 * x, "y": 100 * y} for x, y in grid})
    hierarchy = contraction_hierarchy(grid, geometry=True, crs=3857)
    route = hierarchy.route((0, 0), (0, 2))
    assert (route["edges"][0], route.length[0]) == ([((0, 0), (0, 1)), ((0, 1), (0, 2))], 200)
    assert (
        hierarchy.reached_edges(shapely.Point(0, 50), 0.25)["edge"].tolist()
        == [((0, 0), (0, 1))] * 2
    )


@pytest.mark.parametrize("is_projected", [False, True])
def test_osmnx_on_real_roads(andorra_osm, is_projected):
    graph = osmnx.truncate.largest_component(osmnx.graph_from_xml(andorra_osm), strongly=True)
    graph = osmnx.project_graph(graph) if is_projected else graph
    nodes, edges = osmnx.graph_to_gdfs(graph)
    of_graph = contraction_hierarchy(graph, weight="length", geometry=True)
    of_frame = contraction_hierarchy(edges, weight="length", geometry=True)
    stops = nodes.sample(12, random_state=1)
    routes = of_graph.route(stops)
    expected = [
        networkx.shortest_path_length(graph, a, b, "length")
        for a, b in zip(stops.index[:-1], stops.index[1:], strict=True)
    ]
    assert routes["agg_cost"].tolist() == pytest.approx(expected)
    assert routes.to_crs(32631).length.tolist() == pytest.approx(expected, rel=0.005)
    assert routes.geometry.geom_equals_exact(of_frame.route(stops).geometry, 1e-9).all()
    # The middle of a two-way street is near to both its ends, whichever row it is on.
    street = edges[~edges["oneway"] & edges["length"].between(20, 30)].iloc[:1]
    middle = of_graph.with_points([street.geometry.iloc[0].interpolate(0.5, normalized=True)])
    assert [middle.cost(-1, end) for end in street.index[0][:2]] == pytest.approx(
        [street["length"].iloc[0] / 2] * 2, rel=0.05
    )
