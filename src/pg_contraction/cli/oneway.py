"""Reads the codes by which road files say in which directions a street is open."""

from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.errors import InputError
from pg_contraction.inputs.columns import is_null

# Along the line, and against it
BOTH, FORWARD, BACKWARD, NEITHER = (True, True), (True, False), (False, True), (False, False)
CODES = {
    **dict.fromkeys(("", "b", "both", "no", "n", "false", "0", "alternating"), BOTH),
    **dict.fromkeys(("ft", "yes", "y", "true", "1", "forward"), FORWARD),
    **dict.fromkeys(("tf", "-1", "reverse", "backward"), BACKWARD),
    "reversible": NEITHER,  # at any one time, nobody knows which way is open
}


def open_ways(name: str, values: list[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Returns for each row whether it is open from its source to its target, and whether back."""
    texts = ["" if is_null(value) else str(value).strip().removesuffix(".0") for value in values]
    codes = CODES | _letters(name, set(texts))
    ways = {text: codes.get(text.lower()) for text in set(texts)}
    for row, text in enumerate(texts, 1):
        if ways[text] is None:
            raise InputError(
                f"Row {row} has {text[:50]!r} in column {name}, which is no direction",
                hint="The known ones are FT, TF and B; F, T and B; yes, no and -1; true and false.",
            )
    forward, backward = numpy.array([ways[text] for text in texts], bool).reshape(-1, 2).T
    return forward, backward


def _letters(name: str, texts: set[str]) -> dict[str, tuple[bool, bool]]:
    """Returns what the letters F, T and N mean in a column, as its other codes show."""
    lower = {text.lower() for text in texts}
    letters = {"n": NEITHER} if lower & {"ft", "tf", "b"} else {}
    if "b" in lower:
        return letters | {"f": FORWARD, "t": BACKWARD}
    if texts & {"F", "T"}:
        raise InputError(
            f"F and T in column {name} may be false and true, or from and to",
            hint="Write them as no and yes, or as FT and TF.",
        )
    return letters | {"f": BOTH, "t": FORWARD}
