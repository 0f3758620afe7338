"""Reads a table of edges from a file as people save it."""

import codecs
import csv
import gzip
import io
import re
import warnings
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy

from pg_contraction.cli.numbers import read_numbers
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import Field, find_columns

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
    wanted: Sequence[Field],
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    keeps_rest: bool = False,
) -> dict[str, Values]:
    """The wanted columns by name: arrays of numbers, and lists for other fields and the rest."""
    csv.field_size_limit(2**31 - 1)  # an ignored column may hold a long geometry
    content = unpack(content)
    delimiter = "\t" if delimiter in ("tab", "\\t") else delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"{delimiter!r} cannot be the delimiter")
    if (
        encoding is None
        and not keeps_rest
        and (plain := read_plain(content, wanted, delimiter, decimal))
    ):
        return plain
    lines = io.StringIO(decode(content, encoding, keeps_rest), newline="").readlines()
    start, delimiter, header = find_header(lines, wanted, delimiter or DELIMITERS)
    try:
        places = find_fields(header, wanted)
    except InputError as error:
        shown = lines[start].strip()[:200]
        raise InputError(
            error.message, error.sqlstate, f"The header, line {start + 1}, is {shown!r}."
        ) from None
    if not places:
        return {}
    if keeps_rest:
        places = with_the_rest(places, next(_reader([lines[start]], delimiter, False)))
    texts: dict[Field, list[str]] = {field: [] for field in places}
    line_numbers = []
    first_place = next(iter(places.values()))
    for line, fields in islice(records(lines, start, delimiter), 1, None):
        if len(fields) != len(header) or not fields[first_place].isdigit():
            if not "".join(fields).strip() or plain_names(fields) == header:
                continue
            check_width(line, fields, len(header), max(places.values()))
        line_numbers.append(line)
        for field, place in places.items():
            texts[field].append(fields[place])
    numeric = {field: column for field, column in texts.items() if field.is_number}
    columns: dict[Field, Values] = {
        field: [text.strip() for text in column]
        for field, column in texts.items()
        if field not in numeric
    }
    columns |= read_numbers(numeric, line_numbers, decimal, delimiter == ",")
    return {field.name: columns[field] for field in places}


def read_plain(
    content: bytes, wanted: Sequence[Field], delimiter: str | None, decimal: str | None
) -> dict[str, Values] | None:
    """Reads a header above nothing but plain numbers many times as fast. Any doubt gives None."""
    title, _, body = content.partition(b"\n")
    if not title.isascii() or b"\r" in title[:-1] or b"\0" in title or not title.strip():
        return None
    _, delimiter, header = find_header([title.decode()], wanted, delimiter or DELIMITERS)
    takes_points = decimal == "." or (delimiter == "," and decimal is None)
    allowed = b"0123456789+-\r\n" + delimiter.encode() + (b".eEInfinity" if takes_points else b"")
    if delimiter not in DELIMITERS or body.translate(None, allowed):
        return None
    with suppress(ValueError, Warning), warnings.catch_warnings():
        warnings.simplefilter("error")
        places = find_fields(header, wanted)
        types = {place: field.type for field, place in places.items()}
        if not all(field.is_number for field in places) or len(types) < len(places):
            return None
        layout = [
            (str(place), "i8" if types.get(place) == "int8" else "f8")
            for place in range(len(header))
        ]
        table = numpy.loadtxt(io.BytesIO(body), layout, delimiter=delimiter, comments=None, ndmin=1)
        return {field.name: table[str(place)] for field, place in places.items()}
    return None


def find_fields(header: list[str], wanted: Sequence[Field]) -> dict[Field, int]:
    """A field that the user names is spelled as loosely as the header may be."""
    spelled = {field: field._replace(name=column_name(field.name)) for field in wanted}
    places = find_columns(header, list(spelled.values()))
    return {field: places[plain] for field, plain in spelled.items() if plain in places}


def with_the_rest(places: dict[Field, int], header: list[str]) -> dict[Field, int]:
    """Adds the other columns, as text and under their own names."""
    rest = [
        (name.strip(), place) for place, name in enumerate(header) if place not in places.values()
    ]
    names = [name for name, _ in rest if name]
    find_columns(names, [Field(name, "text") for name in names])  # for one that comes twice
    return places | {Field(name, "text"): place for name, place in rest if name}


def unpack(content: bytes) -> bytes:
    try:
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"The gzip file is damaged: {error}") from None


def decode(content: bytes, encoding: str | None, keeps_text: bool) -> str:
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
        if keeps_text:
            warn("The file is not UTF-8, so it is read as cp1252. Name another with --encoding.")
    return text.translate(INVISIBLE)


def column_name(field: str) -> str:
    return re.sub(r"[\s_-]+", "_", field.strip().strip("#\"'").strip().lower())


def plain_names(header: list[str]) -> list[str]:
    return list(map(column_name, header))


def find_header(
    lines: list[str], wanted: Sequence[Field], delimiters: str
) -> tuple[int, str, list[str]]:
    """The first of the lines that name the most wanted columns: its index, delimiter and names."""
    candidates = [
        (start, delimiter, plain_names(next(_reader([line], delimiter, False), [])))
        for start, line in enumerate(lines[:MOST_TITLE_LINES])
        for delimiter in delimiters
        if line.strip()
    ]
    if not candidates:
        needed = [field for field in wanted if not field.is_optional] or wanted[:1]
        header = ",".join(field.name for field in needed)
        raise InputError("The file is empty", hint=f"It needs a header such as {header}.")
    names = {field.name for field in wanted}
    return max(candidates, key=lambda candidate: len(names & set(candidate[2])))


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


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def check_width(line: int, fields: list[str], width: int, last_wanted: int) -> None:
    if len(fields) <= last_wanted or "".join(fields[width:]).strip():
        raise InputError(
            f"Line {line} has {len(fields)} fields where the header has {width}",
            hint="Quote values that hold the delimiter." if len(fields) > width else "",
        )
