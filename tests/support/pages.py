"""The examples in the docs. A `text` block right after one is its output."""

import ast
import re
import shlex

from support.command import COMMAND
from support.databases import run
from tools.throwaway import ROOT

TUTORIAL = ROOT / "docs/openstreetmap.md"
IMPORTING = ROOT / "docs/importing.md"
RECIPES = ROOT / "docs/recipes.md"
LOADS = ROOT / "docs/loads.md"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    text = page if isinstance(page, str) else page.read_text()
    return [block[1:] for block in BLOCK.findall(text) if block[0] == language]


def assert_examples_work(db, examples, folder, opening="", cwd=ROOT):
    script = "".join(f"{code}\\echo <end>\n" for code, _ in examples)
    (folder / "page.sql").write_text(f"{opening}\n\\a\n\\t\n{script}")
    outputs = db.psql("-f", folder / "page.sql", cwd=cwd).split("<end>\n")[:-1]
    for (_, expected), output in zip(examples, outputs, strict=True):
        tables = re.split(r"(?m)^\(\d+ rows?\)$", output)
        assert not expected or cells(expected) in map(cells, tables), output


def run_commands(db, text, folder):
    """Runs each line of the `sh` blocks in a shell."""
    for line in "".join(code for code, _ in blocks(text, "sh")).replace("\\\n", " ").splitlines():
        own = line.replace("dbname=roads", shlex.quote(db.dsn))
        run(own.replace("pg-contraction", shlex.join(COMMAND), 1), shell=True, cwd=folder)


def cells(table):
    """The header and the rows of a table as psql prints it."""
    lines = [line for line in table.splitlines() if line.strip(" -+")]
    return [[cell.strip() for cell in line.split("|")] for line in lines]


async def run_example(page, connection):
    """The page's one block of Python. It returns the names that this has bound."""
    ((code, _),) = blocks(page, "python")
    names = {"connection": connection}
    await eval(compile(code, "example", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT), names)
    return names
