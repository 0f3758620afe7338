"""The way back to SQL: batches of columns, or a failure as data.

PL/Python would put a prefix and a traceback on any error raised here. So a failure is returned as
a row, and the check of its domain raises it.
"""

from collections import defaultdict
from collections.abc import Generator
from types import NoneType
from typing import Any

import plpy

from pg_contraction.errors import Error, LimitError
from pg_contraction_server import spi

DEEPEST_NESTING = 32  # well within Python's own limit on recursion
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
        except Error as error:
            failure = _own_failure(error)
        except MemoryError:
            failure = _own_failure(LimitError("Out of memory", "53200"))
        except (plpy.SPIError, plpy.Error) as error:
            failure = _server_failure(error)
        finally:
            Replies.depth -= 1
        self.has_failed = True
        return defaultdict(NoneType, failure=failure)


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
