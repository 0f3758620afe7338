"""The errors that the engine, the Python API and the SQL functions share."""

import sys
import warnings

# contextlib stands between our own frames where it decorates a function.
OWN_FRAMES = ("pg_contraction.", "contextlib")


class Error(Exception):
    """A failure with a cause that the user can act on, and the SQLSTATE that fits it."""

    default_sqlstate = "XX000"

    def __init__(self, message: str, sqlstate: str = "", detail: str = "", hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.sqlstate = sqlstate or self.default_sqlstate
        self.detail = detail
        self.hint = hint


class InputError(Error, ValueError):
    """Edges or arguments that the functions do not accept."""

    default_sqlstate = "22023"


class LimitError(Error):
    """Work that does not fit the memory limit, the machine or the index width."""

    default_sqlstate = "54000"


class DamagedError(Error):
    """A stored hierarchy that fails its checks."""

    default_sqlstate = "XX001"

    def __init__(self, cause: str) -> None:
        super().__init__(f"Stored hierarchy is damaged: {cause}", hint="Build it again.")


def require_not_negative(value: float, name: str) -> None:
    if not value >= 0:
        raise InputError(f"{name} must not be negative or NaN, but is {value}")


def not_customizable(name: str | None) -> Error:
    """Returns the error for changing the costs of a plain hierarchy, which may have no name."""
    return Error(
        "The hierarchy is not customizable"
        if name is None
        else f'Hierarchy "{name}" is not customizable',
        "55000",
        hint="Create it with customizable => true in SQL, customizable=True in Python,"
        " or --customizable on the command line.",
    )


def null_in_array(name: str) -> InputError:
    return InputError("NULL value found in Array!", "22004", f"The array is {name}.")


def not_one_dimension(detail: str) -> InputError:
    return InputError("One dimension expected", detail=detail)


def as_sentences(message: str, *others: str) -> str:
    """Joins a message, which has no full stop of its own, with its detail and hint."""
    stop = "" if message.endswith((".", "?")) else "."
    return " ".join(filter(None, [message + stop, *others]))


def warn(message: str) -> None:
    """Issues a warning that points at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(OWN_FRAMES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def nan_cost(edge_id: int, is_reverse: bool) -> InputError:
    return InputError(
        f"Unexpected NaN in column {'reverse_cost' if is_reverse else 'cost'}",
        detail=f"The edge with id {edge_id} has a cost that is not a number.",
        hint="A negative cost closes that direction.",
    )


def missing_package(package: str, user: str, extra: str = "geo") -> Error:
    return Error(
        f"{user} needs {package}", "0A000", hint=f'pip install ".[{extra}]" in a clone adds it.'
    )
