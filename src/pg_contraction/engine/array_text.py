"""Columns as array literals, which a database reads far faster than it converts Python lists."""

import cython
from cython.cimports.cpython.unicode import PyUnicode_DecodeASCII
from cython.cimports.libc.math import fabs, isinf
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.columns import Column
from cython.cimports.pg_contraction.engine.memory import Buffer

from pg_contraction.errors import LimitError

LONGEST_VALUE = cython.declare(cython.longlong, 26)
# Keeps a batch, in text and as arrays, clear of PostgreSQL's limit of 1 GB on one value.
MOST_VALUES = cython.declare(cython.longlong, 20_000_000)


def array_text(column: Column) -> str:
    if column.count > MOST_VALUES:
        raise LimitError(f"One row would list more than {MOST_VALUES} vertices")
    buffer = Buffer(column.job)
    buffer.reserve(LONGEST_VALUE * column.count + 2)
    text: cython.p_char = buffer.data
    text[0] = ord("{")
    text += 1
    for index in range(column.count):
        if column.holds_floats:
            text = write_float(text, cython.cast(cython.p_double, column.data)[index])
        else:
            text = write_int(text, column.ints()[index])
        text[0] = ord(",")
        text += 1
        if index & 1023 == 1023:
            column.job.tick(1024)
    text -= column.count > 0
    text[0] = ord("}")
    return PyUnicode_DecodeASCII(buffer.data, text + 1 - buffer.data, cython.NULL)


def write_int(text: cython.p_char, value: cython.longlong) -> cython.p_char:
    """Writes a value and returns the place after it."""
    rest = cython.cast(cython.ulonglong, value)
    if value < 0:
        text[0] = ord("-")
        text += 1
        rest = ~rest + 1
    digits = cython.declare(cython.char[20])
    first = 20
    while first == 20 or rest > 0:
        first -= 1
        digits[first] = ord("0") + rest % 10
        rest //= 10
    for index in range(first, 20):
        text[index - first] = digits[index]
    return text + 20 - first


def write_float(text: cython.p_char, value: cython.double) -> cython.p_char:
    """Whole numbers are written as such, and the rest in hexadecimal, which is exact and quick."""
    if fabs(value) < 1e15 and value == cython.cast(cython.longlong, value):
        return write_int(text, cython.cast(cython.longlong, value))
    if value < 0:
        text[0] = ord("-")
        text += 1
    if isinf(value):
        memcpy(text, b"inf", 3)
        return text + 3
    bits = cython.declare(cython.ulonglong, 0)
    memcpy(cython.address(bits), cython.address(value), 8)
    exponent: cython.longlong = (bits >> 52) & 0x7FF
    hexadecimal: cython.p_const_char = b"0123456789abcdef"
    memcpy(text, b"0x1.", 4)
    if exponent == 0:
        text[2] = ord("0")
        exponent = 1
    for index in range(13):
        text[4 + index] = hexadecimal[(bits >> (48 - 4 * index)) & 15]
    text[17] = ord("p")
    return write_int(text + 18, exponent - 1023)
