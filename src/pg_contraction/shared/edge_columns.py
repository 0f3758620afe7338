"""The columns that edges come in, and the errors about them, wherever the edges come from."""

from collections.abc import Sequence
from typing import NamedTuple

from pg_contraction.errors import InputError

# PostgreSQL's types, by their fixed oids
INTEGER_TYPES = {20: "int8", 21: "int2", 23: "int4"}
NUMBER_TYPES = {**INTEGER_TYPES, 700: "float4", 701: "float8", 1700: "numeric"}
# bytea, text and varchar. PostGIS's types have no fixed oids.
SHAPE_TYPES = (17, 25, 1043)
TEXT_TYPES, UUID_TYPE = (19, 25, 1042, 1043), 2950
TIME_TYPES = {1114: "timestamp", 1184: "timestamptz"}
LONGEST_SHAPEFILE_NAME = 10


class Field(NamedTuple):
    """A wanted column. Its `type` is int8, float8, shape, time or text.

    Any type can be read as text. A NULL among numbers is an error, unless the field has a
    `default`.
    """

    name: str
    type: str
    is_optional: bool = False
    default: float | None = None

    @property
    def is_number(self) -> bool:
        return self.type in ("int8", "float8")


ID, SOURCE, TARGET = Field("id", "int8"), Field("source", "int8"), Field("target", "int8")
COST, REVERSE_COST = Field("cost", "float8"), Field("reverse_cost", "float8", is_optional=True)
KIND = Field("kind", "text", is_optional=True)
GEOM = Field("geom", "shape")
EDGE_FIELDS = (ID, SOURCE, TARGET, COST, REVERSE_COST)
EDGE_COLUMNS = tuple(field.name for field in EDGE_FIELDS)


def measure_fields(name: str) -> tuple[Field, Field]:
    """Returns a measure, and that of the way back, which falls back to the first if negative."""
    return Field(name, "float8"), Field(f"reverse_{name}", "float8", is_optional=True, default=-1.0)


def choose(
    names: Sequence[object], wanted: Sequence[Field], otherwise: Sequence[Field]
) -> Sequence[Field]:
    """Returns `otherwise` if a table has some column that those need and none that `wanted` needs,
    and else `wanted`.
    """
    first, second = (
        any(field.name in names for field in fields if not field.is_optional)
        for fields in (wanted, otherwise)
    )
    return otherwise if second and not first else wanted


def find_columns(
    names: Sequence[object], wanted: Sequence[Field], hint: str = ""
) -> dict[Field, int]:
    """Returns the index of each wanted column that is there. `hint` replaces the advice for SQL."""
    indices = {}
    for field in wanted:
        if names.count(field.name) > 1:
            raise InputError(
                f"Column '{field.name}' appears more than once",
                "42702",
                hint="Keep one, or rename the others.",
            )
        if field.name in names:
            indices[field] = names.index(field.name)
        elif not field.is_optional:
            example = "gid" if field == ID else "my_column"
            raise InputError(
                f"Column '{field.name}' not Found",
                "42703",
                hint=hint or f"Give a column that name, in lower case: {example} AS {field.name}.",
            )
    return indices


def check_type(field: Field, type_oid: int) -> None:
    is_integer = field.type == "int8"
    if field.type == "shape" and type_oid not in SHAPE_TYPES:
        raise wrong_type(field, hint="It may be a geometry, a geography, WKB or WKT.")
    if field.type == "time" and type_oid not in (*TIME_TYPES, *NUMBER_TYPES):
        raise wrong_type(field, hint=f"Add a cast: {field.name}::timestamptz.")
    if field.is_number and type_oid not in (INTEGER_TYPES if is_integer else NUMBER_TYPES):
        raise wrong_type(field, hint=_conversion_hint(field, type_oid))


def _conversion_hint(field: Field, type_oid: int) -> str:
    if field.type != "int8":
        return f"Add a cast: {field.name}::float8."
    numbering = 'number them, as the recipe "Text and UUID ids" in docs/functions.md does.'
    if type_oid == UUID_TYPE:
        return f"Ids are integers, so {numbering}"
    if type_oid in TEXT_TYPES:
        return f"If the values are all digits, write {field.name}::bigint. Otherwise {numbering}"
    return f"Add a cast: {field.name}::bigint."


def wrong_type(field: Field, detail: str = "", hint: str = "") -> InputError:
    expected = {"int8": "ANY-INTEGER", "shape": "GEOMETRY", "time": "TIMESTAMP or ANY-NUMERICAL"}
    message = f"Unexpected Column '{field.name}' type. Expected "
    return InputError(message + expected.get(field.type, "ANY-NUMERICAL"), "42804", detail, hint)


def null_value(field: Field, detail: str, hint: str) -> InputError:
    return InputError(f"Unexpected Null value in column {field.name}", "22004", detail, hint)


def can_close(field: Field) -> bool:
    """Returns whether -1 in it closes a way.

    A restriction's cost is an equal field, but not the same.
    """
    return field is COST or field is REVERSE_COST


def null_in_row(field: Field, row: int, edge_id: object, hint: str = "") -> InputError:
    """Returns the error for a NULL in a row. `hint` replaces the advice for SQL."""
    edge = "" if edge_id is None else f", the edge with id {edge_id}"
    if not hint:
        hint = f"Leave out the rows WHERE {field.name} IS NULL."
        if can_close(field):
            hint = f"COALESCE({field.name}, -1) closes that direction."
    return null_value(field, f"It is in row {row}{edge}.", hint)
