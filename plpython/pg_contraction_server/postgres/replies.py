"""The way back to SQL: batches of columns, or a failure as data.

PL/Python would put a prefix and a traceback on any error raised here. So a failure is returned as
a row, and the check of its domain raises it.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from types import NoneType
from typing import Any

import plpy

from pg_contraction.engine.runtime import trim_heap
from pg_contraction.errors import Error, LimitError
from pg_contraction_server.postgres import spi

DEEPEST_NESTING = 32  # well within Python's own limit on recursion
FAILURES = (Error, MemoryError, plpy.SPIError, plpy.Error)
Reply = dict[str, object]
Work = Generator[Reply, None, None]


class Replies:
    """Rows as dicts. A column that one leaves out is NULL.

    This is a class because a terminated backend drops its iterator in mid-call: the frame of
    `__next__` then keeps the work alive under the threads that still run in it.
    """

    depth = 0

    def __init__(self, work: Work) -> None:
        self.work = work
        self.has_failed = False

    def __iter__(self) -> "Replies":
        return self

    def __next__(self) -> Reply:
        if self.has_failed:
            raise StopIteration
        Replies.depth += 1
        try:
            if Replies.depth > DEEPEST_NESTING:
                raise LimitError("Calls are nested too deeply inside Edges SQL", "54001")
            return defaultdict(NoneType, next(self.work))
        except _Prefixed as error:
            failure = error.failure
        except FAILURES as error:
            failure = _failure(error)
        finally:
            Replies.depth -= 1
        self.has_failed = True
        # The error's traceback has kept Python's objects alive, perhaps past the job's own trim.
        trim_heap()
        return defaultdict(NoneType, failure=failure)

    def bytes_or_failure(self, column: str) -> object:
        """Returns one column of the only row, as a value of the domain _pgc_bytes_or_failure."""
        reply: dict[str, Any] = next(self)
        if reply["failure"] is None:
            return reply[column]
        return b"{%s}" % b",".join(rb"\\x" + field.hex().encode() for field in reply["failure"])


class _Prefixed(Exception):
    def __init__(self, failure: list[bytes]) -> None:
        self.failure = failure


@contextmanager
def failing_as(prefix: str, hint: str) -> Iterator[None]:
    """Says whose failure it is. One that asks for another try, or is a cancel, gets no hint."""
    try:
        yield
    except FAILURES as error:
        encoding, sqlstate, message, detail, own_hint, *names = _failure(error)
        # A server's message is in its own encoding, which is sure to have only ASCII.
        is_safe = encoding == b"UTF8" or spi.is_in_utf8()
        message = prefix.encode("utf-8" if is_safe else "ascii", "replace") + message
        if not sqlstate.startswith((b"40", b"57")):
            own_hint = (own_hint + b" " + hint.encode()).strip()
        raise _Prefixed([encoding, sqlstate, message, detail, own_hint, *names]) from None


def _failure(error: BaseException) -> list[bytes]:
    if isinstance(error, MemoryError):
        return _own_failure(LimitError("Out of memory", "53200"))
    return _own_failure(error) if isinstance(error, Error) else _server_failure(error)


def _own_failure(error: Error) -> list[bytes]:
    message, hint = error.message, error.hint
    if error.sqlstate == "53400":
        message = message.replace("max_memory", "pg_contraction.max_memory")
        advice = "Raise the setting. An administrator may have capped it in pgr_contraction_limits."
        hint = f"{hint} {advice}".strip()
    return _encode("UTF8", error.sqlstate, message, error.detail, hint)


def _server_failure(error: Any) -> list[bytes]:
    _, detail, hint, query, position, *names = getattr(error, "spidata", [""] * 5)
    if position and not detail:
        detail = f"At character {position} of: {query[:500]}"
    # These texts still hold the server's own bytes, which SQL_ASCII passes on unconverted.
    return _encode("SQL_ASCII", spi.sqlstate(error), str(error), detail, hint, *names)


def _encode(*fields: str | None) -> list[bytes]:
    return [(field or "").encode("utf-8", "surrogateescape") for field in fields]
