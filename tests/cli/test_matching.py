"""The commands match and alternatives."""

import gzip
import json

import geopandas
import pytest

from support.command import FILE, cli, complaint, rows, warned

POINT = '<trkpt lon="{}" lat="0.0201"><ele>5</ele><time>2026-05-17T12:00:0{}Z</time></trkpt>'
GPX = f"""<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
<trk><trkseg>{POINT.format(0.005, 1)}{POINT.format(0.015, 3)}</trkseg>
<trkseg>{POINT.format(0.007, 2)}</trkseg></trk><trk><trkseg>{POINT.format(0.5, 1)}</trkseg></trk></gpx>"""
EXPECTED = [("1", "1", "6"), ("1", "3", "6"), ("1", "2", "7"), ("2", "4", "")]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """The sample, with a hundredth of a degree for each of its units."""
    folder = tmp_path_factory.mktemp("town")
    lines = ["id,source,target,cost,reverse_cost,wkt"]
    for row in rows(FILE.read_text()):
        corners = (float(row[name]) / 100 for name in ("x1", "y1", "x2", "y2"))
        lines.append(
            ",".join([*list(row.values())[:5], '"LINESTRING({} {},{} {})"'.format(*corners)])
        )
    (folder / "edges.csv").write_text("\n".join(lines))
    cli("hierarchy", folder / "edges.csv", "--geometry", "--srid=4326", "--save", folder / "h")
    return folder / "h"


def matched(output):
    return [(row["trace_id"], row["seq"], row["edge_id"]) for row in rows(output)]


@pytest.mark.parametrize(
    "content",
    [GPX.encode(), gzip.compress(GPX.encode()), GPX.replace("UTF-8", "UTF-16").encode("utf-16")],
    ids=["plain", "gzip", "utf-16"],
)
def test_gpx(town, tmp_path, content):
    (tmp_path / "t.gpx").write_bytes(content)
    assert matched(cli("match", town, "--accuracy", "15", tmp_path / "t.gpx")) == EXPECTED


def test_what_a_gpx_file_has_besides_is_said(town):
    odd = GPX.replace("<time>2026-05-17T12:00:02Z</time>", "").replace(
        "<trk>", '<wpt lon="1" lat="1"/><trk>', 1
    )
    output, said = warned("match", town, "-", input=odd)
    assert [row[1] for row in matched(output)] == ["1", "2", "3", "4"]
    assert "1 waypoint" in said
    assert "Fix 3 has no time" in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GPX[:200], "cannot be read"),
        ("<osm/>", "no GPX"),
        (GPX.replace("0.015", "east"), "Fix 2 has 'east' for its lon"),
        ("a,b\n1,2\n", "no places"),
        ("lon,lat,time\n1,2,noon\n", "Row 1 holds 'noon'"),
    ],
)
def test_bad_files(town, tmp_path, text, message):
    (tmp_path / "t").write_text(text)
    assert message in complaint("match", town, tmp_path / "t")


def test_csv_to_map_files_a_picture_and_a_table(db, town, tmp_path):
    fixes = "Trace ID;Time;Lon;Lat\nvan;2026/05/17 12:00:09+02;0,015;0,02\n"
    fixes += "van;2026-05-17 10:00:01.5;0,005;0,02\nbus;2026-05-17T10:00:00Z;;\n"
    (file := tmp_path / "t.csv").write_text(fixes)
    assert matched(cli("match", town, file)) == [
        ("van", "2", "6"),
        ("van", "1", "7"),
        ("bus", "3", ""),
    ]
    features = json.loads(cli("match", town, file, "--geojson", "--plot", tmp_path / "p.svg"))[
        "features"
    ]
    assert [feature["properties"]["piece"] for feature in features] == [1, 1, None]
    assert "<!-- Matched fixes: 2 of 3 -->" in (tmp_path / "p.svg").read_text()
    warned("match", town, file, "--output", tmp_path / "m.gpkg")
    assert geopandas.read_file(tmp_path / "m.gpkg").geometry.isna().tolist() == [False, False, True]
    query = (
        "SELECT 7 AS trace_id, now() - g * interval '1 s' AS time, g / 200.0 AS lon, 0.02 AS lat"
    )
    cli(
        "match",
        town,
        "--dsn",
        db.dsn,
        "--fixes-sql",
        f"{query} FROM generate_series(1, 3) g",
        "--into",
        "m",
    )
    assert db.rows("SELECT trace_id, seq, piece FROM m") == [(7, 3, 1), (7, 2, 1), (7, 1, 1)]


def test_a_map_file_of_fixes(town, tmp_path):
    points = geopandas.points_from_xy([0.015, 0.005], [0.02, 0.02], crs=4326)
    times = geopandas.pd.to_datetime(["2026-05-17T12:00:09Z", "2026-05-17T12:00:01Z"])
    geopandas.GeoDataFrame({"time": times}, geometry=points).to_file(tmp_path / "t.gpkg")
    assert matched(cli("match", town, tmp_path / "t.gpkg")) == [("1", "2", "6"), ("1", "1", "7")]


def test_alternatives(town, tmp_path):
    words = "alternatives", town, "0.01,0.02", "0.03,0.03"
    found = rows(cli(*words, "--plot", tmp_path / "p.svg"))
    assert {row["edges"] for row in found} == {"{7,8,11}", "{7,10,12}"}
    assert "<!-- route 2: cost 3 -->" in (tmp_path / "p.svg").read_text()
    assert len(json.loads(cli(*words, "--geojson", "--max-overlap", "0.3"))["features"]) == 1
    assert "one start and one end" in complaint(*words, "1", "3")
