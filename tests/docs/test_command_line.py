"""Runs the examples of the command in the docs, on files of the names that they use."""

import gzip
import shlex
import shutil
import subprocess

import geopandas
import pytest
import shapely

from support.command import COMMAND, FILE
from support.pages import blocks
from tools.throwaway import ROOT


def write_inputs(folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    header, *rows = FILE.read_text().splitlines()
    roads = "\n".join([f"{header},highway", *(f"{row},primary" for row in rows)])
    (folder / "roads.csv.gz").write_bytes(gzip.compress(roads.encode()))
    (folder / "trips.csv").write_text("source,target\n1,17\n")
    (folder / "homes.csv").write_text("id\n1\n")
    (folder / "shops.csv").write_text("id,lon,lat\nbaker,8.69,49.41\nbutcher,8.67,49.40\n")
    lines = ["LINESTRING(8.69 49.41, 8.68 49.41, 8.66 49.41)", "LINESTRING(8.68 49.41, 8.67 49.40)"]
    streets = {"id": [1, 2], "oneway": ["B", "FT"]}
    geopandas.GeoDataFrame(streets, geometry=shapely.from_wkt(lines), crs=4326).to_file(
        folder / "streets.gpkg"
    )
    geopandas.GeoSeries.from_xy([8.685], [49.41], crs=4326).to_file(folder / "homes.gpkg")


@pytest.mark.parametrize("page", ["command-line.md", "flaws.md", "alternatives.md", "matching.md"])
def test_every_command_gives_rows_or_a_file(db, tmp_path, page):
    write_inputs(tmp_path)
    db.execute("CREATE VIEW ways AS SELECT id AS gid, * FROM edges")
    code = "".join(code for code, _ in blocks(ROOT / "docs" / page, "sh"))
    commands = code.replace("\\\n", " ").replace('"dbname=roads"', shlex.quote(db.dsn)).splitlines()
    assert len(commands) > 2
    for command in commands:
        before = set(tmp_path.iterdir())
        script = command.replace("pg-contraction", shlex.join(COMMAND), 1)
        done = subprocess.run(script, shell=True, cwd=tmp_path, capture_output=True)
        assert (done.returncode, done.stderr) == (0, b""), command
        outputs = [done.stdout, *(file.read_bytes() for file in set(tmp_path.iterdir()) - before)]
        assert "--into" in command or any(
            len(out) > 150 or out.count(b"\n") > 1 for out in outputs
        ), command
    assert "--into" not in code or db.value("SELECT count(*) FROM small") > 0
