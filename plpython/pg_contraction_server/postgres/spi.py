"""Runs internal SQL, safely in any database encoding.

Three rules follow from how PL/Python treats text. A statement is sent without conversion, so names
go through `quote_name`. A text result that cannot be converted breaks the interpreter, so text is
fetched through `convert_to` as bytea. So does an error message that is not UTF-8: see `guarded`.

The caller's search_path is in force, so every function, type and operator is qualified.
"""

import codecs
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from typing import Any, Protocol, TypeVar

import plpy

from pg_contraction.shared.notices import Notice

EQUALS = "OPERATOR(pg_catalog.=)"
Row = dict[str, Any]
Returned = TypeVar("Returned")


class Result(Protocol):
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def __getitem__(self, index: int) -> Row: ...
    def colnames(self) -> list[str]: ...
    def coltypes(self) -> list[int]: ...


class Plan(Protocol):
    def execute(self, arguments: Sequence[object]) -> Result: ...


def guarded(function: Callable[..., Returned], *arguments: object) -> Returned:
    """Calls into plpy.

    To build an exception, plpy decodes the server's message as UTF-8 whatever its encoding. If that
    fails it jumps out over the interpreter's frames, and the next call crashes the backend. The
    decoder looks its "strict" handler up by name, which lets us keep the bytes instead.
    """
    if converts_all():
        return function(*arguments)
    strict = codecs.lookup_error("strict")
    codecs.register_error("strict", _keep_server_bytes)
    try:
        return function(*arguments)
    finally:
        codecs.register_error("strict", strict)


def _keep_server_bytes(error: Any) -> tuple[str | bytes, int]:
    # Python functions that the Edges SQL calls keep their strict decoding.
    if sys._getframe(1).f_code is not guarded.__code__:
        raise error
    return codecs.lookup_error("surrogateescape")(error)


def sqlstate(error: Any) -> str:
    """Returns the SQLSTATE of an error from plpy, whose classes know only the standard codes."""
    if hasattr(error, "spidata"):
        return "".join(
            chr(ord("0") + (error.spidata[0] >> shift & 63)) for shift in range(0, 30, 6)
        )
    return getattr(error, "sqlstate", None) or "XX000"


def prepare(statement: str, types: tuple[str, ...] = ()) -> Plan:
    plan: Plan = guarded(plpy.prepare, statement, [f"pg_catalog.{name}" for name in types])
    return plan


_prepare_once = lru_cache(maxsize=64)(prepare)


def run(plan: Plan, *arguments: object) -> Result:
    return guarded(plan.execute, arguments)


def query(statement: str, types: tuple[str, ...] = (), *arguments: object) -> Result:
    """Runs a statement whose plan is worth keeping."""
    return guarded(_prepare_once(statement, types).execute, arguments)


def execute(statement: str) -> Result:
    """Runs a statement once. It goes through `prepare`, whose plans are never parallel."""
    return run(prepare(statement))


def notify(notice: Notice) -> None:
    fields = {name: text for name in ("detail", "hint") if (text := getattr(notice, name))}
    report = plpy.warning if notice.is_warning else plpy.notice
    guarded(partial(report, **fields), notice.message)


def check_for_cancel() -> None:
    query("SELECT")


def sha256(content: bytes) -> str:
    """Returns a digest in hexadecimal.

    Asking the server takes a new connection less time than importing hashlib.
    """
    return bytes.hex(query("SELECT pg_catalog.sha256($1)", ("bytea",), content)[0]["sha256"])


def text(expression: str) -> str:
    """Returns sQL that gives a text expression as UTF-8 bytes."""
    return f"pg_catalog.convert_to(({expression})::pg_catalog.text, 'UTF8')"


def decoded(row: Row) -> Row:
    """Returns the row with a string for each value that `text` made."""
    return {
        name: value.decode() if isinstance(value, bytes) else value for name, value in row.items()
    }


def quote_name(name: str) -> str:
    quoted = name.replace('"', '""')
    if name.isascii() or is_in_utf8():
        return f'"{quoted}"'
    escaped = (
        char if char.isascii() and char != "\\" else f"\\+{ord(char):06X}" for char in quoted
    )
    return f'U&"{"".join(escaped)}"'


def quote_text(text: str) -> str:
    """Returns a literal that means the same whatever standard_conforming_strings says."""
    is_plain = is_in_utf8()
    escaped = text.replace("\\", "\\\\").replace("'", "''")
    return "E'{}'".format(
        "".join(char if is_plain or char.isascii() else f"\\U{ord(char):08X}" for char in escaped)
    )


@contextmanager
def setting(name: str, value: str) -> Iterator[None]:
    """Changes a setting for a block. After a failure, the rollback restores it."""
    exchange = (
        f"SELECT {text('pg_catalog.current_setting($1, true)')} AS before,"
        " pg_catalog.set_config($1, $2, true) IS NULL"
    )
    before = query(exchange, ("text", "text"), name, value)[0]["before"] or b""
    yield
    query(exchange, ("text", "text"), name, before.decode())


def is_read_committed() -> bool:
    """Returns whether each statement takes a new snapshot."""
    (row,) = query("SELECT pg_catalog.current_setting('transaction_isolation') AS level")
    return bool(row["level"].startswith("read "))


def converts_all() -> bool:
    """Returns whether all of the server's texts are sure to be UTF-8."""
    return _encoding() == "UTF8"


def is_in_utf8() -> bool:
    """Returns whether the server takes our bytes as they are."""
    return _encoding() in ("UTF8", "SQL_ASCII")


@cache
def _encoding() -> str:
    return str(plpy.execute("SELECT pg_catalog.getdatabaseencoding() AS name")[0]["name"])


def current_role() -> str:
    return str(query(f"SELECT {text('CURRENT_USER')} AS role")[0]["role"].decode())


def current_schemas() -> list[str]:
    rows = query(
        f"SELECT {text('name')} AS name"
        " FROM pg_catalog.unnest(pg_catalog.current_schemas(false)) AS name"
    )
    return [row["name"].decode() for row in rows]


def own_schema() -> str:
    """Returns the extension's schema, quoted. It may be moved or renamed at any time."""
    schema = extension_schema("pg_contraction")
    assert schema is not None
    return schema


def extension_schema(extension: str) -> str | None:
    rows = query(
        f"SELECT {text('n.nspname')} AS name FROM pg_catalog.pg_extension AS e"
        f" JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} e.extnamespace"
        f" WHERE e.extname {EQUALS} '{extension}'"
    )
    return quote_name(rows[0]["name"].decode()) if rows else None
