"""Writes batches of columns as the CSV that PostgreSQL writes and reads."""

import json
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from numpy.typing import NDArray

from pg_contraction.outputs.batches import Ragged


def as_csv(batch: list[Any]) -> str:
    """It works column by column, which leaves the loops to Python's built-ins."""
    columns = [
        _lists(column) if isinstance(column, Ragged) else _values(column) for column in batch
    ]
    return "\n".join([*map(",".join, zip(*columns, strict=True)), ""])


def _values(column: NDArray[Any]) -> Iterable[str]:
    values = column.tolist()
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


def quoted(value: object) -> str:
    text = "" if value is None else str(value)
    return '"{}"'.format(text.replace('"', '""')) if any(c in text for c in ',"\r\n') else text
