"""Runs the examples in the README and the docs. A `text` block right after one is its output."""

import asyncio
import doctest
import re
import shutil

import asyncpg
import pytest

from support.pages import LOADS, RECIPES, TUTORIAL, assert_examples_work, blocks, run_example
from tools.throwaway import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(language):
    on_real_roads = (TUTORIAL, RECIPES, LOADS) if language == "sql" else ()
    pages = [page for page in PAGES if blocks(page, language) and page not in on_real_roads]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("sql")
def test_sql_examples(both, page, tmp_path):
    both.execute("DROP TABLE edges")
    if "CREATE EXTENSION pg_contraction" in "".join(code for code, _ in blocks(page, "sql")):
        both.execute("DROP EXTENSION pg_contraction")
    if page.name == "pgrouting.md":
        both.execute("DROP EXTENSION pgrouting")
    else:
        both.execute(f"ALTER DATABASE {both.info.dbname} SET search_path = public, pgr")
    assert_examples_work(both, blocks(page, "sql"), tmp_path, "\\i examples/sample.sql")


@pytest.mark.parametrize("shown", [" x\n---\n 7\n", " x\n---\n 7.5\n"])
def test_an_output_must_be_shown_whole(db, tmp_path, shown):
    with pytest.raises(AssertionError):
        assert_examples_work(db, [("SELECT unnest(ARRAY[7.5, 8]) AS x;\n", shown)], tmp_path)


def test_a_call_with_parameters_through_asyncpg(db):
    async def calls():
        connection = await db.through_asyncpg()
        names = await run_example(ROOT / "docs/routing.md", connection)
        assert [row["agg_cost"] for row in names["rows"] if row["edge"] == -1] == [4, 5]
        points = "SELECT 6 edge_id, 0.5 fraction"
        for ids in ("-1", "17"), ("{1,3}", "17"):
            with pytest.raises(asyncpg.PostgresSyntaxError) as caught:
                await connection.fetch(
                    "SELECT pgr_chWithPointsCost('roads', $1, $2, $3)", points, *ids
                )
            assert "$2::bigint" in caught.value.hint
        await connection.close()

    db.execute("SELECT pgr_chCreate('roads', 'TABLE edges')")
    asyncio.run(calls())


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(code for code, _ in blocks(page, "pycon"))
    results = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    )
    assert results.failed == 0 < results.attempted


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([\w-]+))?\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists()
        headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE) if anchor else [""]
        assert anchor in [
            re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
        ]


def test_the_reference_lists_all_public_names(db):
    listed = re.findall(r"^\| \[`(\w+)`", (ROOT / "docs/reference.md").read_text(), re.MULTILINE)
    public = db.rows(
        "SELECT proname FROM pg_proc WHERE proname ~ '^pgr_'"
        " UNION SELECT relname FROM pg_class WHERE relname ~ '^pgr_' AND relkind <> 'i'"
    )
    assert sorted(map(str.lower, listed)) == sorted(name for (name,) in public)
