"""Reads numbers as spreadsheets in any locale write them, never guessing between readings."""

import re
from array import array
from typing import Any, TypeAlias

from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.notice_receiver import notify
from pg_contraction.shared.edge_columns import Field, can_close, null_value, wrong_type
from pg_contraction.shared.notices import Notice

Numbers: TypeAlias = "array[Any]"
_SPACES = " \u00a0\u202f\u2009'\u2019"
_PLAIN_INTEGERS = re.compile(r"[0-9+-]*")
_PLAIN_NUMBERS = re.compile(r"[0-9+.eE-]*")
_INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_NULLS = ("", "null", "\\n", "na", "n/a", "#n/a", "none")


def _form(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group}{_SPACES}][0-9]{{3}})+"
    return re.compile(
        rf"([+-]?)(?=[{decimal}]?[0-9])({grouped}|[0-9]*)(?:[{decimal}]([0-9]*))?([eE][+-]?[0-9]+)?"
    )


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def read_numbers(
    texts: dict[Field, list[str]], lines: list[int], decimal: str | None, is_standard: bool
) -> dict[Field, Numbers]:
    """Reads columns of text as numbers.

    `is_standard` says that commas part the fields, where a plain 1.234 has a decimal point.
    """
    columns = {}
    for field, column in texts.items():
        joined = "".join(column)
        takes_points = field.type != "int8" and (decimal == "." or (is_standard and not decimal))
        if (_PLAIN_NUMBERS if takes_points else _PLAIN_INTEGERS).fullmatch(joined):
            try:
                columns[field] = _convert(field, column)
            except (ValueError, OverflowError):
                continue  # the careful reading names the line
    if len(columns) < len(texts):
        texts = {field: list(map(_tidy, column)) for field, column in texts.items()}
        decimal = decimal or _decimal_mark(texts, lines, is_standard)
        columns = {field: _read_column(field, texts[field], lines, decimal) for field in texts}
    return columns


def standardize(columns: dict[str, list[str | None]], decimal: str | None) -> None:
    """Rewrites the columns of numbers that a standard CSV file would read in another way."""
    marks = {name: _possible_marks(column) for name, column in columns.items()}
    proven = {mark for mark in marks.values() if len(mark) == 1}
    rewritten = []
    for name, column in columns.items():
        mark = decimal or (marks[name] if len(marks[name]) < 2 or len(proven) != 1 else min(proven))
        if len(mark) == 2:
            warn(
                f"The numbers in column {name} may have decimal marks or separators of thousands."
                " Name the decimal mark with --decimal."
            )
        elif mark and mark in marks[name]:
            given = list(column)
            column[:] = (text and _standard(text, mark) for text in given)
            rewritten += [name] * (column != given)
    if rewritten and decimal is None:
        notify(
            Notice(
                f"The numbers in {', '.join(rewritten)} are written with decimal points",
                is_warning=False,
            )
        )


def _possible_marks(column: list[str | None]) -> str:
    """Returns the decimal marks that make all values numbers, if any has a point or comma."""
    if not any(text and ("." in text or "," in text) for text in column):
        return ""
    return "".join(
        mark
        for mark, form in _FORMS.items()
        if all(
            form.fullmatch(text) or text.lower() in _NULLS or _INFINITY.fullmatch(text)
            for text in map(_tidy, filter(None, column))
        )
    )


def _standard(text: str, decimal: str) -> str:
    if "," not in text and (decimal == "." or "." not in text):
        return text
    return re.sub(rf"[^0-9eE+{decimal}-]", "", _tidy(text)).replace(",", ".")


def _convert(field: Field, column: list[str]) -> Numbers:
    return array("q", map(int, column)) if field.type == "int8" else array("d", map(float, column))


def _tidy(text: str) -> str:
    """Drops a spreadsheet's guards against reformatting, and spells the minus sign plainly."""
    text = text.strip().removeprefix("'").removeprefix("=").strip('"').replace("\u2212", "-")
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def _decimal_mark(texts: dict[Field, list[str]], lines: list[int], is_standard: bool) -> str:
    """Returns the mark that the file's own values show."""
    proof: dict[str, tuple[int, str]] = {}
    doubt = None
    for column in texts.values():
        for line, text in zip(lines, column, strict=True):
            if "." in text or "," in text:
                marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
                if len(marks) == 1:
                    proof.setdefault(marks[0], (line, text))
                elif marks and not (is_standard and "." in text):
                    doubt = doubt or (line, text)
    if len(proof) == 2:
        raise InputError(
            "Line {} has a decimal point in {!r}, but line {} a decimal comma in {!r}".format(
                *proof["."], *proof[","]
            )
        )
    if doubt and not proof:
        raise InputError(
            "Line {}: {!r} may be a decimal fraction or a number in thousands".format(*doubt),
            hint="Name the decimal mark with --decimal.",
        )
    return next(iter(proof), ".")


def _read_column(field: Field, column: list[str], lines: list[int], decimal: str) -> Numbers:
    values = _convert(field, [])
    for line, text in zip(lines, column, strict=True):
        if field.default is not None and text.lower() in (*_NULLS, "nan"):
            values.append(field.default)
            continue
        if text.lower() in _NULLS:
            hint = "Write -1 where a direction is closed." if can_close(field) else ""
            raise null_value(field, f"It is on line {line}.", hint)
        try:
            values.append(_read_value(text, field.type == "int8", decimal))
        except (ValueError, OverflowError):
            raise wrong_type(field, f"Line {line} holds {text[:50]!r}.") from None
    return values


def _read_value(text: str, is_integer: bool, decimal: str) -> float:
    if not is_integer and _INFINITY.fullmatch(text):
        return float(text)
    match = _FORMS[decimal].fullmatch(text)
    if match is None:
        raise ValueError(text)
    sign, whole, fraction, exponent = match.groups("")
    if not whole.isdigit():
        whole = re.sub(r"[^0-9]", "", whole) or "0"
    if not is_integer:
        return float(f"{sign}{whole}.{fraction}{exponent}")
    # With an exponent, an id has lost digits unless all are written out and a float held them.
    shift = int(exponent[1:] or 0)
    number = int(sign + whole + fraction[:shift])
    if (
        not 0 <= shift <= len(fraction)
        or fraction[shift:].strip("0")
        or (exponent and abs(number) >> 53)
    ):
        raise ValueError(text)
    return number
