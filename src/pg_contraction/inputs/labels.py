"""Between the engine's int64 ids and the user's own names for vertices and edges."""

import json
import operator
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cached_property
from numbers import Real
from typing import Any, SupportsIndex
from uuid import UUID

import numpy
from numpy.typing import NDArray

from pg_contraction.errors import DamagedError, InputError, not_one_dimension, null_in_array, warn
from pg_contraction.inputs.arrays import as_array
from pg_contraction.shared.notices import counted

ID_RANGE = range(-(1 << 63), 1 << 63)
Ids = NDArray[numpy.int64]


class Labels:
    """Maps names to ids and back.

    `names[i]` has id i + 1. Without names, the ids are the user's own.
    """

    def __init__(self, names: list[Hashable] | None = None) -> None:
        self.names = names

    def __reduce__(self) -> tuple[type["Labels"], tuple[list[Hashable] | None]]:
        return Labels, (self.names,)

    @cached_property
    def _ids(self) -> dict[Hashable, int]:
        return {name: number for number, name in enumerate(self.names or (), 1)}

    @cached_property
    def _by_id(self) -> NDArray[numpy.object_]:
        return numpy.fromiter([None, *(self.names or ())], object)

    def add(self, names: list[Hashable]) -> Ids:
        """Gives an id to each new name, and returns the ids of all."""
        ids = self._ids
        new = [name for name in dict.fromkeys(names) if name not in ids]
        self.names = self.names or []
        ids.update(zip(new, range(len(ids) + 1, len(ids) + 1 + len(new)), strict=True))
        self.names += new
        return numpy.fromiter(map(ids.__getitem__, names), numpy.int64, len(names))

    def name(self, ids: Ids, where: NDArray[numpy.bool_] | None = None) -> NDArray[Any]:
        """Returns the names of ids. Those outside `where` are no ids, and stay as they are."""
        if self.names is None:
            return ids
        if where is not None:
            named = ids.astype(object)
            named[where] = self.name(ids[where])
            return named
        if ids.size and not 0 < ids.min() <= ids.max() <= len(self.names):
            raise DamagedError("an id has no label")
        return self._by_id[ids]

    def find(self, name: object, argument: str) -> int | None:
        """Returns the id, or None for a name that cannot be in the graph."""
        if name is None:
            raise null_in_array(argument)
        if not isinstance(name, Hashable) or (self.names is None and isinstance(name, tuple)):
            raise not_one_dimension(f"The list {argument} holds {name!r}.")
        if self.names is not None:
            return self._ids.get(name)
        if isinstance(name, SupportsIndex):
            return number if (number := operator.index(name)) in ID_RANGE else None
        # A data frame's row turns all its numbers into floats.
        if isinstance(name, Real) and _are_whole(numpy.asarray(name)):
            return int(float(name))
        raise InputError(f"{name!r} in {argument} is not an integer", "42804")

    def find_all(self, names: Iterable[object], argument: str) -> tuple[Ids, dict[int, object]]:
        """Returns an id for each name, and by index the names that cannot be in the graph."""
        if isinstance(names, str | bytes) or not isinstance(names, Iterable):
            raise InputError(f"The argument {argument} must be a list, not {names!r}")
        if hasattr(names, "__array__"):
            values = as_array(names)
            if values.ndim != 1:
                raise not_one_dimension(f"The list {argument} has {values.ndim} dimensions.")
            if self.names is None and _are_whole(values):
                return numpy.require(values, "int64", ["C", "A"]), {}
            names = values.tolist()
        given = list(names)
        if self.names is None and set(map(type, given)) <= {int}:
            with suppress(OverflowError):
                return numpy.array(given, numpy.int64), {}
        found = [self.find(name, argument) for name in given]
        unknown_names = {
            index: given[index] for index, number in enumerate(found) if number is None
        }
        return numpy.array([number or 0 for number in found], numpy.int64), unknown_names

    def ids(self, names: Iterable[object], argument: str) -> memoryview:
        """Returns an int64 buffer of those that can be in the graph."""
        ids, unknown_names = self.find_all(names, argument)
        if unknown_names and self.names:
            warn(
                f"{argument} has {counted(len(unknown_names), 'name')} of no vertex, such as"
                f" {next(iter(unknown_names.values()))!r}."
                f" A vertex is named like {self.names[0]!r}."
            )
        return (numpy.delete(ids, list(unknown_names)) if unknown_names else ids).data


def _are_whole(values: NDArray[Any]) -> bool:
    """Returns whether all are numbers that int64 holds, and that have lost no digits as floats."""
    if values.dtype.kind == "f":
        exact_below = 2.0 ** (numpy.finfo(values.dtype).nmant + 1)
        return bool(((values == values.round()) & (abs(values) < exact_below)).all())
    return values.dtype.kind == "i" or (
        values.dtype.kind == "u" and values.max(initial=0) < 1 << 63
    )


def whole_as_integers(values: NDArray[Any]) -> NDArray[Any]:
    return values.astype("int64") if _are_whole(values) else values


def encode(nodes: Labels, edges: Labels) -> bytes:
    """Returns the labels section of the stored format."""
    if nodes.names is None and edges.names is None:
        return b""
    return json.dumps([nodes.names, edges.names], default=_plain, separators=(",", ":")).encode()


def decode(section: bytes) -> tuple[Labels, Labels]:
    if not section:
        return Labels(), Labels()
    try:
        nodes, edges = json.loads(section)
        return _from_json(nodes), _from_json(edges)
    except (ValueError, TypeError, RecursionError, KeyError, AttributeError):
        raise DamagedError("its labels cannot be read") from None


def _plain(name: object) -> float | dict[str, str]:
    if isinstance(name, SupportsIndex):
        return operator.index(name)
    if isinstance(name, numpy.floating):
        return float(name)
    if isinstance(name, UUID):
        return {"uuid": str(name)}
    raise InputError(
        f"The label {name!r} cannot be saved",
        hint="Saved labels are numbers, strings, UUIDs and tuples of them. Relabel the graph.",
    )


def _from_json(names: Iterable[object] | None) -> Labels:
    return Labels(None if names is None else [_hashable(name) for name in names])


def _hashable(name: object) -> Hashable:
    if isinstance(name, dict):
        return UUID(name["uuid"])
    return tuple(map(_hashable, name)) if isinstance(name, list) else name
