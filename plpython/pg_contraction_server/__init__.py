"""The PL/Python adapter: all that knows plpy."""

import sys
from typing import Any

from pg_contraction_server.replies import Replies


def call(module: str, function: str, *arguments: Any) -> Replies:
    """What every PL/Python body calls. A connection imports only the modules that it uses."""
    name = f"{__name__}.{module}"
    if name not in sys.modules:
        __import__(name)
    return Replies(getattr(sys.modules[name], function)(*arguments))
