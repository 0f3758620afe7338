"""What a command asks of a table, what it gets, and how a header's names are matched."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pg_contraction.inputs.columns import spelling_in
from pg_contraction.inputs.shapes import usual_name
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import Field, find_columns

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
# Where link's CSV keeps a CRS that has no SRID, in its first row
LINE_CRS = Field("line_crs", "text", is_optional=True)


class Request(NamedTuple):
    """The columns that a command wants of a table.

    `narrow` picks among the fields, given the names of the columns that are there. Of several
    optional shapes, only the one that holds the table's geometry is read.
    """

    fields: Sequence[Field]
    narrow: Callable[[list[str]], Sequence[Field]] | None = None
    keeps_rest: bool = False

    def fields_for(self, names: list[str]) -> list[Field]:
        fields, shape = self.narrow(names) if self.narrow else self.fields, usual_name(names)
        return [
            field
            for field in fields
            if not (field.type == "shape" and field.is_optional) or field.name == shape
        ]


class FileOptions(NamedTuple):
    """The command's options of these names."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    layer: str | None = None
    srid: int | None = None


class Attribute(NamedTuple):
    """A column that passes through. One without an Arrow field is text."""

    values: list[Any]
    field: Any = None


class Shapes(list[Any]):
    """A column that knows its CRS, as a GeoSeries does."""

    crs: object = None


class Columns(dict[str, Values]):
    """The wanted columns by their fields' names."""

    def __init__(self, wanted: dict[str, Values] | None = None) -> None:
        super().__init__(wanted or {})
        self.rest: dict[str, Attribute] = {}
        self.used_options: set[str] = set()
        # Of a map file: the numbers of its features, and what it calls them
        self.numbers: Values = None
        self.number_name = ""


def column_name(field: str) -> str:
    return re.sub(r"[\s_-]+", "_", field.translate(INVISIBLE).strip().strip("#\"'").strip().lower())


def plain_names(header: list[str]) -> list[str]:
    return list(map(column_name, header))


def require_distinct(header: list[str]) -> None:
    find_columns(header, [Field(name, "text") for name in header])


def find_fields(header: list[str], wanted: Sequence[Field]) -> dict[Field, int]:
    """Returns the index of each wanted column in a header.

    Names match loosely. Only in link's output does an exact one win, as length over LENGTH.
    """
    names, indices = plain_names(header), {}
    for field in wanted:
        plain = field._replace(name=spelling_in(names, column_name(field.name)))
        if "line_id" in names and header.count(field.name) == 1:
            indices[field] = header.index(field.name)
        elif field.type == "shape" and field.name == "wkt" and header[:1] == ["WKT"]:
            indices[field] = 0  # where GDAL puts the geometry, whatever attributes follow
        elif found := find_columns(names, [plain]):
            indices[field] = found[plain]
    return indices
