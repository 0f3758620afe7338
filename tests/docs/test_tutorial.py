"""The tutorial, on real imports."""

import gzip
import re

import pytest

from support.databases import run
from support.osm_rules import LegalSearch, read_rules
from support.pages import TUTORIAL, assert_examples_work, blocks

OSLO = "## OpenStreetMap's turn restrictions"


def imported(db, file):
    """Returns the text. A block under a comment that names a version is for that osm2pgrouting alone."""
    text, info = TUTORIAL.read_text(), db.info
    db.execute("CREATE EXTENSION postgis")
    command = re.search(r"^osm2pgrouting --file.*", text, re.MULTILINE)[0].split()
    command[2], command[4] = file, info.dbname
    command += ["--host", info.host, "--port", str(info.port), "--username", info.user]
    run([*command, "--password", info.password or "none"])
    major = re.search(r"Version (\d+)", run(["osm2pgrouting", "--version"]))[1]
    return re.sub(rf"(?s)<!-- osm2pgrouting (?!{major} ).*?\n```\n", "", text)


def test_the_tutorial_on_a_real_import(db, andorra_osm, tmp_path):
    text = imported(db, andorra_osm).partition(OSLO)[0]
    assert_examples_work(db, blocks(text, "sql"), tmp_path)


@pytest.mark.parametrize("makes_all_only", [False, True])
def test_the_recipe_for_restrictions_on_real_roads(db, roads, tmp_path, makes_all_only):
    """Few of the real rules with via ways are of the kind only_*, so a second run changes that."""
    file, content = tmp_path / "oslo.osm", gzip.decompress((roads / "oslo.osm.gz").read_bytes())
    file.write_bytes(content.replace(b'v="no_', b'v="only_') if makes_all_only else content)
    text = imported(db, file)
    examples = [blocks(text, "sql")[0], *blocks(text.partition(OSLO)[2], "sql")]
    assert_examples_work(db, examples, tmp_path, cwd=tmp_path)

    streets = db.rows("SELECT id, osm_id, source_osm, target_osm, cost, reverse_cost FROM streets")
    rules = list(read_rules(file))
    legal, free = LegalSearch(streets, rules, 20), LegalSearch(streets, [], 20)
    ids = dict(
        db.rows(
            "SELECT source_osm, source FROM streets UNION SELECT target_osm, target FROM streets"
        )
    )
    matter = []
    for rule in rules:
        for start in {
            head for _, way, head, _ in legal.leaving[rule.nodes[0]] if way == rule.from_way
        }:
            expected = legal.costs(start, 150)
            found = db.value(
                "SELECT pgr_chCostArray('legal', %s, %s)",
                [ids[start]],
                [ids[node] for node in expected],
            )
            assert found[0] == pytest.approx(list(expected.values())), rule
            if expected != free.costs(start, 150):
                matter.append(rule)
    assert len(matter) > 50
    assert sum(bool(rule.via_ways) for rule in matter) >= 5
