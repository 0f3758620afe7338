"""The columns that edges come in, and the errors about them, wherever the edges come from."""

from collections.abc import Sequence

from pg_contraction.errors import InputError

EDGE_COLUMNS = ("id", "source", "target", "cost", "reverse_cost")
INTEGER_COLUMNS = ("id", "source", "target")
# PostgreSQL's types, by their fixed oids
INTEGER_TYPES = {20: "int8", 21: "int2", 23: "int4"}
NUMBER_TYPES = {**INTEGER_TYPES, 700: "float4", 701: "float8", 1700: "numeric"}


def sql_type(name: str) -> str:
    return "int8" if name in INTEGER_COLUMNS else "float8"


def find_columns(names: Sequence[object], wanted: Sequence[str] = EDGE_COLUMNS) -> dict[str, int]:
    """The place of each wanted column. Only reverse_cost may be absent."""
    places = {}
    for name in wanted:
        if names.count(name) > 1:
            raise InputError(
                f"Column '{name}' appears more than once",
                "42702",
                hint="Keep one, or rename the others.",
            )
        if name in names:
            places[name] = names.index(name)
        elif name != "reverse_cost":
            example = "gid" if name == "id" else "my_column"
            raise InputError(
                f"Column '{name}' not Found",
                "42703",
                hint=f"Give a column that name, in lower case: {example} AS {name}.",
            )
    return places


def check_type(name: str, type_oid: int) -> None:
    if type_oid not in (INTEGER_TYPES if name in INTEGER_COLUMNS else NUMBER_TYPES):
        cast = "bigint" if name in INTEGER_COLUMNS else "float8"
        raise wrong_type(name, hint=f"Add a cast: {name}::{cast}.")


def wrong_type(name: str, detail: str = "", hint: str = "") -> InputError:
    expected = "ANY-INTEGER" if name in INTEGER_COLUMNS else "ANY-NUMERICAL"
    return InputError(
        f"Unexpected Column '{name}' type. Expected {expected}", "42804", detail, hint
    )


def null_value(name: str, detail: str, hint: str) -> InputError:
    return InputError(f"Unexpected Null value in column {name}", "22004", detail, hint)


def null_in_row(name: str, row: int, edge_id: object = None) -> InputError:
    return null_value(
        name,
        f"It is in row {row}" + ("." if edge_id is None else f", the edge with id {edge_id}."),
        f"Leave out the rows WHERE {name} IS NULL."
        if name in INTEGER_COLUMNS
        else f"COALESCE({name}, -1) closes that direction.",
    )
