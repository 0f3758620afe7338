"""Map files as GDAL and others save them."""

import gzip
import json
import shutil
import sqlite3
import zipfile

import geopandas
import pytest
import shapely
from matplotlib.image import imread

from pg_contraction import load
from support.command import cli, complaint, rows, warned

EDGES = geopandas.GeoDataFrame(
    {"id": [10, 20], "source": [1, 2], "target": [2, 3], "cost": [1.5, 2.0], "name": ["Süd", "Ж"]},
    geometry=shapely.from_wkt(["LINESTRING(8 49, 8.001 49)", "LINESTRING(8.001 49, 8.001 49.001)"]),
    crs=4326,
)


def zipped(path):
    EDGES.to_file(path.with_name("roads.shp"))
    with zipfile.ZipFile(path, "w") as archive:
        for part in path.parent.glob("roads.*"):
            archive.write(part, f"export 1/{part.name.upper()}")
        archive.writestr("__MACOSX/export 1/._roads.shp", "")


def in_an_odd_folder(path):
    EDGES.to_file(path.parent.with_name("roads.shp"))
    path.parent.mkdir()
    for part in path.parent.parent.glob("roads.*"):
        part.rename(path.with_suffix(part.suffix))


def moved(suffix, frame=EDGES):
    def write(path):
        frame.to_file(path.with_name(f"plain.{suffix}"))
        path.with_name(f"plain.{suffix}").rename(path)

    return write


WRITERS = {
    "geo.parquet": EDGES.to_parquet,
    "elevations.geojson": moved("geojson", EDGES.set_geometry(EDGES.force_3d(120))),
    "packed.geojson.gz": lambda path: path.write_bytes(gzip.compress(EDGES.to_json().encode())),
    "utf16.geojson": lambda path: path.write_text(EDGES.to_json(ensure_ascii=False), "utf-16"),
    "lines.geojsonl": moved("geojsonl"),
    "folder.zip": zipped,
    "reals.gpkg": moved("gpkg", EDGES.astype(dict.fromkeys(["id", "source", "target"], float))),
    "text.gpkg": moved("gpkg", EDGES.astype({"cost": str})),
    "wow!;.gpkg": moved("gpkg"),
    "a!b/c;d.shp": in_an_odd_folder,
}


@pytest.mark.parametrize("name", WRITERS)
def test_an_ordinary_file_is_read(tmp_path, name):
    WRITERS[name](tmp_path / name)
    found = rows(cli("link", tmp_path / name))
    assert [(row["line_id"], row["name"]) for row in found] == [("10", "Süd"), ("20", "Ж")]
    cli("hierarchy", tmp_path / name, "--save", tmp_path / "ch", "--geometry")
    stops = geopandas.GeoSeries.from_xy([8, 8.001], [49, 49.001], crs=4326)
    ((_, cost, _, edges, _),) = load(tmp_path / "ch").route(stops, frame=False)
    assert (cost, edges) == (3.5, [10, 20])


def test_the_encoding_of_a_shapefile(tmp_path):
    EDGES[1:].to_file(tmp_path / "roads.shp", encoding="cp1251")
    (tmp_path / "roads.cpg").unlink()
    assert rows(cli("link", tmp_path / "roads.shp", "--encoding", "cp1251"))[0]["name"] == "Ж"
    assert "no encoding" in complaint("link", tmp_path / "roads.shp", "--encoding", "runes")
    EDGES.to_file(tmp_path / "roads.gpkg")
    assert (
        "--encoding has no effect"
        in warned("link", tmp_path / "roads.gpkg", "--encoding", "gbk")[1]
    )


@pytest.mark.parametrize("command", ["link", "merge"])
def test_numbers_stand_in_for_ids_only_with_a_word(tmp_path, command):
    column = "line_id" if command == "link" else "id"
    options = [] if command == "link" else ["--forbidden", "2"]
    EDGES.rename(columns={"id": "gid"}).to_file(tmp_path / "roads.shp")
    found, said = warned(command, tmp_path / "roads.shp", *options)
    assert "feature's number is its id. To take a column such as gid, name it with --id" in said
    assert [row[column] for row in rows(found)] == ["0", "1"]
    EDGES.to_file(tmp_path / "key.gpkg", FID="id")
    for arguments in [tmp_path / "roads.shp", "--id", "GID"], [tmp_path / "key.gpkg"]:
        assert [row[column] for row in rows(cli(command, *arguments, *options))] == ["10", "20"]


def test_ids_that_are_text_can_be_forbidden(tmp_path):
    EDGES.astype({"source": str, "target": str}).to_file(tmp_path / "roads.gpkg")
    assert len(rows(cli("merge", tmp_path / "roads.gpkg"))) == 1
    assert len(rows(cli("merge", tmp_path / "roads.gpkg", "--forbidden", "2"))) == 2
    assert (
        "of no vertex, such as 'x'"
        in warned("merge", tmp_path / "roads.gpkg", "--forbidden", "x")[1]
    )


def test_features_that_gdal_skips_are_counted(tmp_path):
    collection = json.loads(EDGES.to_json())
    collection["features"] += [None, {"geometry": collection["features"][0]["geometry"]}]
    assert "skipped 2 features" in warned("link", input=json.dumps(collection))[1]
    EDGES.to_file(tmp_path / "roads.shp")
    table = bytearray((tmp_path / "roads.dbf").read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")  # deletes the first record
    (tmp_path / "roads.dbf").write_bytes(table)
    assert "skipped 1 feature " in warned("link", tmp_path / "roads.shp")[1]


@pytest.mark.parametrize(
    "codes",
    [
        ["FT", "TF", "B", None],
        ["yes", "-1", "no", ""],
        ["F", "T", "B", "b"],
        [1, -1, 0, None],
    ],
)
@pytest.mark.parametrize("weight", [[], ["--weight", "metres", "--measure", "metres"]])
def test_a_column_of_one_ways(tmp_path, codes, weight):
    star = {"id": [1, 2, 3, 4], "source": 0, "target": [1, 2, 3, 4], "Dir": codes}
    star |= {"metres" if weight else "cost": 5.0}
    geopandas.GeoDataFrame(star, geometry=[EDGES.geometry[0]] * 4, crs=4326).to_file(
        tmp_path / "s.gpkg"
    )
    cli("hierarchy", tmp_path / "s.gpkg", "--oneway", "dir", *weight, "--save", tmp_path / "ch")
    hierarchy = load(tmp_path / "ch")
    assert [(hierarchy.cost(0, end), hierarchy.cost(end, 0)) for end in (1, 2, 3, 4)] == [
        (5, None),
        (None, 5),
        (5, 5),
        (5, 5),
    ]


def test_one_ways_that_are_unclear_are_refused(tmp_path):
    for codes, options, words in [
        ("FT", ["--undirected"], "no effect with --undirected"),
        ("T", [], "false and true, or from and to"),
        ("uphill", [], "Row 1 has 'uphill' in column way"),
    ]:
        (tmp_path / "file").write_text(f"id,source,target,cost,way\n1,1,2,1,{codes}\n")
        assert words in complaint("contract", tmp_path / "file", "--oneway", "way", *options)


@pytest.mark.parametrize("columns", [["id", "source", "target", "cost"], []])
def test_plot_draws_a_map_file(tmp_path, columns):
    EDGES[[*columns, "geometry"]].to_file(tmp_path / "roads.gpkg")
    warned("plot", tmp_path / "roads.gpkg", "--methods=2", "--output", tmp_path / "p.png")
    picture = imread(tmp_path / "p.png")[:480]
    assert ((picture[..., 0] > 0.75) & (picture[..., 1] < 0.4)).any(axis=1).sum() > 100


def test_changes_that_an_editor_has_not_yet_merged_are_read(tmp_path):
    EDGES.to_file(tmp_path / "roads.gpkg", SPATIAL_INDEX="NO")
    editor = sqlite3.connect(tmp_path / "roads.gpkg", isolation_level=None)
    editor.executescript("PRAGMA journal_mode = WAL; UPDATE roads SET name = 'new'")
    assert rows(cli("link", tmp_path / "roads.gpkg"))[0]["name"] == "new"
    editor.close()


def test_a_damaged_file_gets_one_line(tmp_path):
    for name, write in WRITERS.items():
        if "/" not in name and name != "lines.geojsonl":
            write(tmp_path / name)
            (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-150][:3000])
            assert "Traceback" not in complaint("link", tmp_path / name)
    shutil.copy(tmp_path / "roads.shp", tmp_path / "alone.shp")
    assert "alone.shx" in complaint("link", tmp_path / "alone.shp")


def test_gdals_csv_has_its_geometry_before_an_old_attribute():
    (edge,) = rows(cli("link", input='WKT,wkt\n"LINESTRING(500 0, 503 4)",LINESTRING(0 0\n'))
    assert (edge["length"], edge["wkt"]) == ("5", "LINESTRING(0 0")
