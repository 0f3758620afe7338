"""Writes batches of columns as the CSV that PostgreSQL writes and reads."""

import json
import re
from collections.abc import Iterable
from datetime import date, time
from itertools import pairwise
from typing import Any

from numpy.typing import NDArray

from pg_contraction.outputs.batches import Ragged

# What makes a spreadsheet take a cell for a formula. A plain number is none.
FORMULA = re.compile(r"(?![-+]?\d*\.?\d+(?:[eE][-+]?\d+)?\Z)\s*[=+@-]|[\t\r]")


def as_csv(batch: list[Any], escapes_formulas: bool = False) -> str:
    """Returns a batch as lines of CSV.

    It works column by column, which leaves the loops to Python's built-ins.
    """
    columns = [
        _lists(column) if isinstance(column, Ragged) else _values(column, escapes_formulas)
        for column in batch
    ]
    return "\n".join([*map(",".join, zip(*columns, strict=True)), ""])


def _values(column: NDArray[Any], escapes_formulas: bool) -> Iterable[str]:
    values = column.tolist()
    if escapes_formulas:
        values = list(map(escaped, values))
    if column.dtype.kind == "b":
        return map("ft".__getitem__, values)
    if column.dtype.kind == "f":
        text = ",".join([*map(repr, values), ""]).replace(".0,", ",").replace("inf", "Infinity")
        text = text.replace("nan", "")
        return text.split(",")[:-1]
    return map(quoted if column.dtype.kind in "OU" else str, values)


def _lists(column: Ragged) -> list[str]:
    values = list(map(str, column.values.tolist()))
    if column.values.dtype.kind == "O":
        names = [json.dumps(value, ensure_ascii=False) for value in values]
        lists = (",".join(names[start:end]) for start, end in pairwise(column.bounds))
        return [quoted(f"{{{text}}}") for text in lists]
    return [
        ('"{%s}"' if end - start > 1 else "{%s}") % ",".join(values[start:end])
        for start, end in pairwise(column.bounds.tolist())
    ]


def escaped(value: object) -> object:
    """Puts an apostrophe in front of text that a spreadsheet would take for a formula."""
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def quoted(value: object) -> str:
    """Returns a value as a CSV field. Empty text gets quotes, since nothing at all is NULL."""
    if value is None:
        return ""
    text = value if type(value) is str else as_text(value)
    needs_quotes = not text or any(sign in text for sign in ',"\r\n')
    return '"{}"'.format(text.replace('"', '""')) if needs_quotes else text


def as_text(value: object) -> str:
    """Returns a value as PostgreSQL reads it.

    Lists and objects are JSON, as they are in GDAL's files.
    """
    if isinstance(value, bool):
        return "ft"[value]
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace("inf", "Infinity").replace("nan", "NaN")
    if isinstance(value, bytes):
        return f"\\x{value.hex()}"
    if isinstance(value, list | dict):
        return as_json(value, ensure_ascii=False)
    return value.isoformat() if isinstance(value, date | time) else str(value)


def as_json(value: object, ensure_ascii: bool = True) -> str:
    """Returns a value as JSON. JSON has no infinity and no NaN, so those are null."""
    try:
        return json.dumps(value, default=as_text, allow_nan=False, ensure_ascii=ensure_ascii)
    except ValueError:
        finite = json.loads(json.dumps(value, default=as_text), parse_constant=lambda _: None)
        return as_json(finite, ensure_ascii)
