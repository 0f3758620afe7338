"""Reads a table from a CSV file as people save it."""

import codecs
import csv
import gzip
import io
import re
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy

from pg_contraction.cli.formats.columns import (
    INVISIBLE,
    Attribute,
    Columns,
    FileOptions,
    Request,
    find_fields,
    plain_names,
    require_distinct,
)
from pg_contraction.cli.formats.numbers import read_numbers, standardize
from pg_contraction.errors import InputError, warn
from pg_contraction.shared.edge_columns import Field

DELIMITERS = ",;\t|"
MOST_TITLE_LINES = 100
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Stands for "", which is empty text where nothing at all is NULL. No decoded text holds it.
EMPTY = "\ud800"


def read_columns(content: bytes, request: Request, options: FileOptions) -> Columns:
    """Reads the wanted columns of a CSV file. Numbers come as arrays, and other fields as lists."""
    csv.field_size_limit(2**31 - 1)  # an ignored column may hold a long geometry
    delimiter = "\t" if options.delimiter in ("tab", "\\t") else options.delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"{delimiter!r} cannot be the delimiter")
    found = None
    if options.encoding is None and not request.keeps_rest:
        found = read_plain(content, request, delimiter, options.decimal)
    if not found:
        text = decode(content, options.encoding, request.keeps_rest)
        found = read_text(text, request, delimiter, options.decimal)
    found.used_options = {"encoding", "delimiter", "decimal"}
    return found


def read_text(text: str, request: Request, delimiter: str | None, decimal: str | None) -> Columns:
    # Text that passes through keeps its invisible characters, except where a file began or ended.
    is_exact = request.keeps_rest
    text = re.sub(r"(?m)^\ufeff|\x1a\s*\Z", "", text) if is_exact else text.translate(INVISIBLE)
    lines = io.StringIO(text, newline="").readlines()
    start, delimiter, header = find_header(lines, request.fields, delimiter or DELIMITERS)
    names = plain_names(header)
    try:
        indices = find_fields(header, request.fields_for(names))
    except InputError as error:
        shown = f"The header, line {start + 1}, is {lines[start].strip()[:200]!r}."
        raise InputError(error.message, error.sqlstate, f"{error.detail} {shown}") from None
    if not indices:
        return Columns()
    others = [index for index in range(len(header) * is_exact) if index not in indices.values()]
    texts: dict[int, list[str]] = {index: [] for index in [*indices.values(), *others]}
    last_index = max(index for index in texts if header[index])
    first_index, line_numbers = next(iter(texts)), []
    is_padded = (
        delimiter == " " or f"{delimiter} " in lines[start] or f" {delimiter}" in lines[start]
    )
    for line, fields in islice(records(lines, start, delimiter, is_exact), 1, None):
        if len(fields) != len(header) or not fields[first_index].isdigit():
            if not "".join(fields).replace(EMPTY, "").strip() or plain_names(fields) == names:
                continue
            check_width(line, fields, len(header), last_index)
            fields += [""] * (len(header) - len(fields))
        line_numbers.append(line)
        for index, column in texts.items():
            column.append(fields[index])
    numeric = {field: texts[index] for field, index in indices.items() if field.is_number}
    numbers = read_numbers(numeric, line_numbers, decimal, delimiter == ",")
    found = Columns()
    for field, index in indices.items():
        found[field.name] = numbers[field] if field.is_number else _tidy(texts[index], is_exact)
    found.rest = _rest(header, {index: texts[index] for index in others}, is_padded)
    if decimal is not None or delimiter != ",":
        standardize({name: values for name, (values, _) in found.rest.items()}, decimal)
    return found


def _tidy(column: list[str], is_exact: bool) -> list[str]:
    if is_exact:
        column = [
            text if text.isascii() else text.translate(INVISIBLE).strip(EMPTY) for text in column
        ]
    return [text.strip() for text in column]


def _rest(header: list[str], texts: dict[int, list[str]], is_padded: bool) -> dict[str, Attribute]:
    """Returns the columns that pass through, under their own names."""
    require_distinct([header[index] for index in texts if header[index]])
    rest = {}
    for index, column in texts.items():
        column = [text.strip(" ") for text in column] if is_padded else column
        if header[index]:
            rest[header[index]] = Attribute(
                ["" if text == EMPTY else text or None for text in column]
            )
        elif any(column):
            warn(f"Column {index + 1} is left out, since it has no name.")
    return rest


def read_plain(
    content: bytes, request: Request, delimiter: str | None, decimal: str | None
) -> Columns | None:
    """Reads a header above nothing but plain numbers many times as fast. Any doubt gives None."""
    title, _, body = content.partition(b"\n")
    if not title.isascii() or b"\r" in title[:-1] or b"\0" in title or not title.strip():
        return None
    _, delimiter, header = find_header([title.decode()], request.fields, delimiter or DELIMITERS)
    takes_points = decimal == "." or (delimiter == "," and decimal is None)
    allowed = b"0123456789+-\r\n" + delimiter.encode() + (b".eEInfinity" if takes_points else b"")
    if delimiter not in DELIMITERS or body.translate(None, allowed):
        return None
    with suppress(ValueError, Warning), warnings.catch_warnings():
        warnings.simplefilter("error")
        indices = find_fields(header, request.fields_for(plain_names(header)))
        types = {index: field.type for field, index in indices.items()}
        if not all(field.is_number for field in indices) or len(types) < len(indices):
            return None
        layout = [
            (str(index), "i8" if types.get(index) == "int8" else "f8")
            for index in range(len(header))
        ]
        table = numpy.loadtxt(io.BytesIO(body), layout, delimiter=delimiter, comments=None, ndmin=1)
        return Columns({field.name: table[str(index)] for field, index in indices.items()})
    return None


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
    return text.removeprefix("\ufeff")


def find_header(
    lines: list[str], wanted: Sequence[Field], delimiters: str
) -> tuple[int, str, list[str]]:
    """Returns the first of the lines that name the most wanted columns: its index, delimiter and
    names.
    """
    candidates = [
        (start, delimiter, _names_in(line, delimiter))
        for start, line in enumerate(lines[:MOST_TITLE_LINES])
        for delimiter in delimiters
        if line.strip()
    ]
    if not candidates:
        needed = [field for field in wanted if not field.is_optional] or wanted[:1]
        header = ",".join(field.name for field in needed)
        raise InputError("The file is empty", hint=f"It needs a header such as {header}.")
    names = {field.name for field in wanted}
    return max(candidates, key=lambda candidate: len(names & set(plain_names(candidate[2]))))


def records(
    lines: list[str], start: int, delimiter: str, is_exact: bool
) -> Iterator[tuple[int, list[str]]]:
    """Gives each record from `start` on, with the number of its first line.

    Fields that are `is_exact` keep their blanks, except around their quotes, and "" gives EMPTY.
    """
    # A strict reader refuses a quote that never closes, which would swallow the rows after it.
    # It also refuses blanks after a closing quote, so those go first.
    text, other = "".join(lines[start:]), rf"[^{re.escape(delimiter)}\r\n]"
    if delimiter != " " and any(sign in text for sign in ('" ', ' "', '""')):
        quoted = re.compile(rf'(?<!{other}) *"([^"]*(?:""[^"]*)*)" *(?!{other})')
        text = quoted.sub(lambda field: f'"{field[1] or EMPTY * is_exact}"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=delimiter,
        skipinitialspace=delimiter == " " or not is_exact,
        strict=True,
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


def _names_in(line: str, delimiter: str) -> list[str]:
    fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [name.strip() for name in fields]


def check_width(line: int, fields: list[str], width: int, last_wanted: int) -> None:
    if len(fields) <= last_wanted or "".join(fields[width:]).replace(EMPTY, "").strip():
        raise InputError(
            f"Line {line} has {len(fields)} fields where the header has {width}",
            hint="Quote values that hold the delimiter." if len(fields) > width else "",
        )
