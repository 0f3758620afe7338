"""Between the engine's int64 ids and the hashable names of a networkx graph."""

import json
import operator
from array import array
from collections.abc import Hashable, Iterable
from typing import Any, SupportsIndex

from pg_contraction.errors import DamagedError, InputError, not_one_dimension, null_in_array

ID_RANGE = range(-(1 << 63), 1 << 63)


class Labels:
    """`names[i]` has id i + 1. Without names, the ids are the user's own."""

    def __init__(self, names: list[Any] | None = None) -> None:
        self.names = names
        self._ids = {name: number for number, name in enumerate(names or (), 1)}

    def one(self, number: int) -> Hashable:
        if self.names is None:
            return number
        if not 0 < number <= len(self.names):
            raise DamagedError("an id has no label")
        name: Hashable = self.names[number - 1]
        return name

    def all(self, numbers: list[Any]) -> list[Any]:
        return numbers if self.names is None else [self.one(number) for number in numbers]

    def ids(self, names: Iterable[Any], argument: str) -> "array[int]":
        """An int64 buffer of those that can be in the graph."""
        if isinstance(names, str | bytes) or not isinstance(names, Iterable):
            raise InputError(f"The argument {argument} must be a list, not {names!r}")
        ids = array("q")
        for name in names:
            if name is None:
                raise null_in_array(argument)
            if not isinstance(name, Hashable) or (self.names is None and isinstance(name, tuple)):
                raise not_one_dimension(f"The list {argument} holds {name!r}.")
            if self.names is not None:
                ids.extend([self._ids[name]] if name in self._ids else [])
            elif not isinstance(name, SupportsIndex):
                raise InputError(f"{name!r} in {argument} is not an integer", "42804")
            elif (number := operator.index(name)) in ID_RANGE:
                ids.append(number)
        return ids


def encode(nodes: Labels, edges: Labels) -> bytes:
    """The labels section of the stored format."""
    if nodes.names is None and edges.names is None:
        return b""
    return json.dumps([nodes.names, edges.names], default=_plain, separators=(",", ":")).encode()


def decode(section: bytes) -> tuple[Labels, Labels]:
    if not section:
        return Labels(), Labels()
    try:
        nodes, edges = json.loads(section)
        return _from_json(nodes), _from_json(edges)
    except (ValueError, TypeError, RecursionError):
        raise DamagedError("its labels cannot be read") from None


def _plain(name: Any) -> int:
    if hasattr(name, "__index__"):
        return operator.index(name)
    raise InputError(
        f"The label {name!r} cannot be saved",
        hint="Saved labels are numbers, strings and tuples of them. Relabel the graph first.",
    )


def _from_json(names: Any) -> Labels:
    return Labels(None if names is None else [_hashable(name) for name in names])


def _hashable(name: Any) -> Any:
    return tuple(map(_hashable, name)) if isinstance(name, list) else name
