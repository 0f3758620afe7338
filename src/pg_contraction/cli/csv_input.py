"""Reads a table of edges from a file as people save it."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from pg_contraction.cli.numbers import read_numbers
from pg_contraction.edge_columns import find_columns
from pg_contraction.errors import InputError

DELIMITERS = ",;\t|"
MOST_TITLE_LINES = 100
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def read_columns(
    content: bytes,
    wanted: tuple[str, ...],
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> dict[str, Any]:
    """The wanted columns, as arrays of numbers."""
    csv.field_size_limit(2**31 - 1)  # an ignored column may hold a long geometry
    lines = io.StringIO(decode(content, encoding), newline="").readlines()
    delimiter = "\t" if delimiter in ("tab", "\\t") else delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"{delimiter!r} cannot be the delimiter")
    start, delimiter, header = find_header(lines, wanted, delimiter or DELIMITERS)
    try:
        places = find_columns(header, wanted)
    except InputError as error:
        shown = lines[start].strip()[:200]
        raise InputError(
            error.message, error.sqlstate, f"The header, line {start + 1}, is {shown!r}."
        ) from None
    texts: dict[str, list[str]] = {name: [] for name in places}
    line_numbers = []
    first_place = places[wanted[0]]
    for line, fields in islice(records(lines, start, delimiter), 1, None):
        if len(fields) != len(header) or not fields[first_place].isdigit():
            if not "".join(fields).strip() or list(map(column_name, fields)) == header:
                continue
            check_width(line, fields, len(header), max(places.values()))
        line_numbers.append(line)
        for name, place in places.items():
            texts[name].append(fields[place])
    return read_numbers(texts, line_numbers, decimal, delimiter == ",")


def decode(content: bytes, encoding: str | None) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(
            "The file is a spreadsheet or an archive", hint="Save or unpack it as CSV."
        )
    encoding = encoding or next((name for mark, name in MARKS if content.startswith(mark)), None)
    head = content[:4096]
    if encoding is None and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"Line {line} is not {encoding}", hint="Name the encoding with --encoding."
            ) from None
        # A legacy code page. They agree on the digits and names that count, so which is no matter.
        text = content.decode("cp1252", "replace")
    return text.translate(INVISIBLE)


def column_name(field: str) -> str:
    return re.sub(r"[\s_-]+", "_", field.strip().strip("#\"'").strip().lower())


def find_header(
    lines: list[str], wanted: tuple[str, ...], delimiters: str
) -> tuple[int, str, list[str]]:
    """The first of the lines that name the most wanted columns: its index, delimiter and names."""
    candidates = [
        (start, delimiter, list(map(column_name, next(_reader([line], delimiter, False), []))))
        for start, line in enumerate(lines[:MOST_TITLE_LINES])
        for delimiter in delimiters
        if line.strip()
    ]
    if not candidates:
        raise InputError(
            "The file is empty", hint="It needs a header such as id,source,target,cost."
        )
    return max(candidates, key=lambda candidate: len(set(wanted) & set(candidate[2])))


def records(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record from `start` on, with the number of its first line."""
    # A strict reader refuses a quote that never closes, which would swallow the rows after it.
    # It also refuses blanks after a closing quote, so those go first.
    padding = re.compile(rf'(?<=")[ ]+(?={re.escape(delimiter)}|\r?$)')
    reader = _reader(
        (padding.sub("", line) if '" ' in line else line for line in lines[start:]), delimiter, True
    )
    line = start + 1
    try:
        for fields in reader:
            yield line, fields
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Line {line} is not valid CSV: {error}", hint="Check its quotes."
        ) from None


def _reader(lines: Any, delimiter: str, strict: bool) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def check_width(line: int, fields: list[str], width: int, last_wanted: int) -> None:
    if len(fields) <= last_wanted or "".join(fields[width:]).strip():
        raise InputError(
            f"Line {line} has {len(fields)} fields where the header has {width}",
            hint="Quote values that hold the delimiter." if len(fields) > width else "",
        )
