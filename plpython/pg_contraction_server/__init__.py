"""The PL/Python adapter: all that knows plpy."""

import sys
from typing import Any

from pg_contraction_server.replies import Replies


class _CodeFlags:
    """All that a kernel built for the stable ABI wants of `inspect` as it loads.

    The real module would be a sixth of the time to a new connection's first route.
    """

    CO_OPTIMIZED, CO_NEWLOCALS, CO_VARARGS, CO_VARKEYWORDS = 0x1, 0x2, 0x4, 0x8
    CO_GENERATOR, CO_COROUTINE, CO_ASYNC_GENERATOR = 0x20, 0x80, 0x200
    __spec__ = None

    def __getattr__(self, name: str) -> Any:
        _drop_stand_in()
        return getattr(__import__("inspect"), name)


def _drop_stand_in() -> None:
    if isinstance(sys.modules.get("inspect"), _CodeFlags):
        del sys.modules["inspect"]


def call(module: str, function: str, *arguments: Any) -> Replies:
    """What every PL/Python body calls. A connection imports only the modules that it uses."""
    name = f"{__name__}.{module}"
    if name not in sys.modules:
        stand_in: Any = _CodeFlags()
        sys.modules.setdefault("inspect", stand_in)
        try:
            __import__(name)
        finally:
            _drop_stand_in()
    return Replies(getattr(sys.modules[name], function)(*arguments))
