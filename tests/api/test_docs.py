"""Runs the examples in the README and the docs. A `text` block right after one is its output."""

import doctest
import re
import shutil

import pytest

from tools.throwaway import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    return [block[1:] for block in BLOCK.findall(page.read_text()) if block[0] == language]


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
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
    script = "".join(f"{code}\\echo <end>\n" for code, _ in blocks(page, "sql"))
    (tmp_path / "page.sql").write_text(f"\\i examples/sample.sql\n\\a\n\\t\n{script}")
    outputs = both.psql("-f", tmp_path / "page.sql").split("<end>\n")
    for (_, expected), output in zip(blocks(page, "sql"), outputs, strict=False):
        assert " ".join(expected.split()) in " ".join(output.split())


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
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
        assert (page.parent / target).exists()
