"""What the loader gives our own modules in place of `typing`, where they want no more than this.

The real one imports `re` and `enum`, and compiles code for each named tuple. That would be a fifth
of a first route. Nothing in the server reads annotations, apart from a record's fields.
"""

from operator import itemgetter

TYPE_CHECKING = False
Any = Protocol = object


def TypeVar(name: str) -> type:
    return object


class NamedTuple(tuple[object, ...]):
    _fields: tuple[str, ...]
    _field_defaults: dict[str, object]

    def __init_subclass__(cls) -> None:
        cls._fields = tuple(cls.__annotations__)
        cls._field_defaults = {name: vars(cls)[name] for name in cls._fields if name in vars(cls)}
        for index, name in enumerate(cls._fields):
            setattr(cls, name, property(itemgetter(index)))

    def __new__(cls, *values: object, **named: object) -> "NamedTuple":
        if named or len(values) != len(cls._fields):
            rest, given = cls._fields[len(values) :], cls._field_defaults | named
            if len(values) > len(cls._fields) or not set(named) <= set(rest) <= set(given):
                raise TypeError(f"{cls.__name__} has the fields {', '.join(cls._fields)}")
            values += tuple(map(given.__getitem__, rest))
        return tuple.__new__(cls, values)

    def _asdict(self) -> dict[str, object]:
        return dict(zip(self._fields, self, strict=True))

    def _replace(self, **changes: object) -> "NamedTuple":
        return type(self)(**self._asdict() | changes)
