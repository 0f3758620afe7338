"""Arrays of 8-byte values in the server's own layout, in which columns travel both ways.

That layout is PostgreSQL's on-disk format, so it does not change. Passing it as bytea spares a
Python object, and a text to parse, for each element.
"""

import math
import struct
import sys
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from pg_contraction.engine.runtime import Batch, Blobs, Column, Lists
from pg_contraction.errors import InputError, LimitError, not_one_dimension, null_in_array
from pg_contraction_server.postgres import spi

# dimensions, offset of the data if there are nulls, element type; then the length and lower bound
HEAD = struct.Struct("=iiI")
FULL_HEAD = struct.Struct("=iiIii")
VALUES_START = FULL_HEAD.size
# The same in the binary protocol, where the second says whether there are nulls
SENT_HEAD = struct.Struct(">iiIii")
INT8, FLOAT8 = 20, 701
# Keeps a batch clear of PostgreSQL's limit of 1 GB on one value.
MOST_VALUES = 50_000_000
WHOLE = slice(None)
Value = TypeVar("Value")


def pack(batch: Batch, left_out: Container[str] = (), part: slice = WHOLE) -> dict[str, object]:
    """Returns an array for each column. Lists and bytes get more arrays that say where to cut them.

    `part` selects some of each plain column's bytes.
    """
    packed: dict[str, object] = {}
    for name, column in batch.items():
        if name in left_out:
            continue
        if isinstance(column, Column):
            packed[name] = _array(column, part)
        elif isinstance(column, Blobs):
            packed[name] = column.view().tobytes() or None
            packed[f"{name}_starts"] = _array(column.starts)
            packed[f"{name}_sizes"] = _array(column.sizes)
        else:
            packed[name], packed[f"{name}_bounds"] = _array(column.values), _array(column.bounds)
    return packed


def each_row(batch: Batch) -> Iterator[dict[str, Any]]:
    """Gives each row of a batch as a reply of its own, with NULL for NaN and for no bytes.

    That suits rows that take far longer to find than to return.
    """
    for row in zip(*map(_values_of, batch.values()), strict=True):
        yield dict(zip(batch, row, strict=True))


def _values_of(column: Column | Lists | Blobs) -> Sequence[object]:
    if isinstance(column, Blobs):
        return [value or None for value in column.values()]
    if isinstance(column, Lists):
        content, bounds = column.values.view(), pairwise(numbers(column.bounds))
        return [as_array(content[8 * begin : 8 * end]) for begin, end in bounds]
    if column.holds_floats:
        return [None if math.isnan(value) else value for value in column.view().cast("d")]
    return numbers(column)


def _array(column: Column, part: slice = WHOLE) -> bytes:
    return as_array(column.view()[part], FLOAT8 if column.holds_floats else INT8)


def as_array(content: memoryview, element: int = INT8) -> bytes:
    count = len(content) // 8
    if count > MOST_VALUES:
        raise LimitError(f"One row would list more than {MOST_VALUES} vertices")
    head = FULL_HEAD.pack(1, 0, element, count, 1) if count else HEAD.pack(0, 0, element)
    return head + content


def numbers(column: object) -> memoryview:
    """Returns the values of a batch's column of integers."""
    assert isinstance(column, Column)
    return column.view().cast("q")


def first_null(array: bytes) -> int | None:
    dimensions, data_offset, _ = HEAD.unpack_from(array)
    if dimensions and data_offset:
        length: int = struct.unpack_from("=i", array, HEAD.size)[0]
        present = int.from_bytes(array[VALUES_START : VALUES_START + (length + 7) // 8], "little")
        index = (~present & (present + 1)).bit_length() - 1
        if index < length:
            return index
    return None


def values(array: bytes) -> bytes:
    """Returns the elements that are not null.

    The offset counts a length word that bytea has dropped.
    """
    _, data_offset, _ = HEAD.unpack_from(array)
    return array[data_offset - 4 if data_offset else VALUES_START :]


def ids(argument: bytes, name: str) -> bytes:
    """Returns the values of an array argument, or one bigint as `int8send` gives it."""
    if len(argument) == 8:
        return argument[::-1] if sys.byteorder == "little" else argument
    if len(argument) < HEAD.size or len(argument) % 8 != 4:
        raise InputError(f"The argument {name} is not an array of bigint")
    if HEAD.unpack_from(argument)[0] > 1:
        raise not_one_dimension(f"The array {name} has several dimensions.")
    if first_null(argument) is not None:
        raise null_in_array(name)
    if len(argument) > 1 << 20:
        spi.check_for_cancel()  # between the server's copies of it and ours
    return values(argument)


def sent_values(array: bytes, name: str) -> tuple[int, bytes]:
    """Returns the number of elements in what `array_send` gives, and each after its size."""
    if len(array) < SENT_HEAD.size:
        return 0, b""
    dimensions, _, _, count, _ = SENT_HEAD.unpack_from(array)
    if dimensions > 1:
        raise not_one_dimension(f"The array {name} has several dimensions.")
    return count, array[SENT_HEAD.size :]


def sent_argument(array: bytes, name: str) -> bytes:
    """Returns the elements of an argument from `array_send`, in which NULL is an error."""
    if array[4:8].strip(b"\0"):
        raise null_in_array(name)
    return sent_values(array, name)[1]


def only(wrapped: list[Value | None]) -> Value | None:
    """Unwraps an argument. An argument that may be NULL comes to a STRICT function in an array."""
    return wrapped[0] if wrapped else None


def split(columns: bytes, count: int) -> list[memoryview]:
    """Columns of equal length that lie one after another."""
    size = len(columns) // count
    if len(columns) % (8 * count):
        raise InputError("The argument is not a list of columns")
    return [memoryview(columns)[index * size : (index + 1) * size] for index in range(count)]


def matrix_head(rows: int, columns: int) -> bytes:
    if rows * columns > MOST_VALUES:
        raise LimitError(
            f"An array would hold more than {MOST_VALUES} costs",
            hint="Ask for fewer starts at a time.",
        )
    if rows * columns == 0:
        return HEAD.pack(0, 0, FLOAT8)
    return HEAD.pack(2, 0, FLOAT8) + struct.pack("=iiii", rows, columns, 1, 1)
