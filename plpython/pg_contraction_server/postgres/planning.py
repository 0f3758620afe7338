"""Plans our own statements in our way, and a user's in the caller's.

A method that the caller has turned off costs the planner so much that each run of a statement would
be JIT-compiled. And a hierarchy's table must be read through its index, however small it was when
the plan was made, because a sequential scan would visit all its dead space.

A question runs no SQL of a user's, so it gets these settings faster from its declaration. After a
failure, the rollback restores them.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import ParamSpec

from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.replies import Reply, Work

Arguments = ParamSpec("Arguments")
OWN = {
    "jit": "off",
    "plan_cache_mode": "auto",
    "enable_indexscan": "on",
    "enable_seqscan": "off",
    "enable_bitmapscan": "off",
}
_EXCHANGE = "SELECT ARRAY[{}] AS before, pg_catalog.num_nulls({})".format(
    ", ".join(f"pg_catalog.current_setting('{name}')" for name in OWN),
    ", ".join(
        f"pg_catalog.set_config('{name}', ${index}, true)" for index, name in enumerate(OWN, 1)
    ),
)
# A user's SQL may call us again.
_callers: list[list[str]] = []


@contextmanager
def own_settings() -> Iterator[None]:
    _callers.append(_exchange(list(OWN.values())))
    try:
        yield
        _exchange(_callers[-1])
    finally:
        _callers.pop()


def one_reply(function: Callable[Arguments, Reply]) -> Callable[Arguments, Work]:
    """Makes work for `Replies` of a function, which runs under `own_settings`."""

    def work(*arguments: Arguments.args, **named: Arguments.kwargs) -> Work:
        with own_settings():
            reply = function(*arguments, **named)
        yield reply

    return work


def many_replies(function: Callable[Arguments, Work]) -> Callable[Arguments, Work]:
    """Has work run under `own_settings`, but not what the caller does between its replies."""

    def work(*arguments: Arguments.args, **named: Arguments.kwargs) -> Work:
        replies = function(*arguments, **named)
        while True:
            with own_settings():
                reply = next(replies, None)
            if reply is None:
                return
            yield reply

    return work


@contextmanager
def callers_settings() -> Iterator[None]:
    """Puts the caller's settings back for a block inside `own_settings`."""
    _exchange(_callers[-1])
    yield
    _callers[-1] = _exchange(list(OWN.values()))


def _exchange(values: Sequence[str]) -> list[str]:
    before: list[str] = spi.query(_EXCHANGE, ("text",) * len(OWN), *values)[0]["before"]
    return before
