"""Runs a user's query once, and hands its columns over in batches of flat arrays."""

import struct
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pg_contraction.engine.runtime import Job
from pg_contraction.errors import InputError, LimitError
from pg_contraction.shared import edge_columns
from pg_contraction.shared.edge_columns import ID, Field
from pg_contraction_server.postgres import arrays, column_types, planning, spi
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading import user_query

# A batch fits the default work_mem, and takes about a hundredth of a second.
BATCH_ROWS = 16_000
MOST_ROWS = (1 << 31) - 1
# Rows that are read whole may have to travel through SQL as one value.
MOST_BYTES = 512 << 20
Batch = dict[Field, bytes]
TEXTS = """pg_catalog.string_agg(
    CASE WHEN pg_catalog.num_nulls({0}) OPERATOR(pg_catalog.>) 0 THEN ''
    ELSE pg_catalog.convert_to(pg_catalog.concat('+', {0}), 'SQL_ASCII') END,
    pg_catalog.decode('00', 'hex'))"""
SHAPES = "pg_catalog.array_send(pg_catalog.array_agg({0}))"


class Reader:
    """Runs a user's query when it is iterated over, and gives its columns in batches.

    A failure's rollback closes its cursor. A batch has int64 or float64 values for each field, for
    a text field what `texts` splits, and for a shape the list that the engine reads.
    """

    def __init__(
        self,
        schema: str,
        sql: str,
        role: str,
        wanted: Sequence[Field],
        otherwise: Sequence[Field] = (),
    ) -> None:
        """Opens the query, and finds the wanted columns.

        `sql` has been through `user_query.resolve`. `role` is what messages call it.
        """
        self.schema = schema
        with planning.callers_settings():
            self.cursor = user_query.open_cursor(schema, sql, role)
        no_rows = spi.execute(f"FETCH 0 FROM {spi.quote_name(self.cursor)}")
        self.types = no_rows.coltypes()
        names = no_rows.colnames() if spi.converts_all() else self._names([*wanted, *otherwise])
        self.names = names
        self.indices = edge_columns.find_columns(
            names, edge_columns.choose(names, wanted, otherwise)
        )
        described = column_types.describe(self.types)
        bases = {row["place"] - 1: row for row in described}
        self.base_types = {field: bases[index]["type"] for field, index in self.indices.items()}
        self.is_through_json = not all(row["name"] for row in described)
        self.type_names = [row["name"] for row in described if row["depth"] == 0]
        self.is_geography = False
        for field, index in self.indices.items():
            if field.type == "shape" and bases[index]["spatial_type"]:
                self._take_spatial(field, bases[index]["spatial_type"])
            else:
                edge_columns.check_type(field, self.base_types[field])

    def _take_spatial(self, field: Field, type_name: str) -> None:
        self.is_geography = type_name == "geography"
        if self.is_through_json and not self.is_geography:  # PostGIS would round it to GeoJSON
            raise InputError(
                f"Column '{field.name}' cannot be read in this query",
                "42804",
                "One of its columns has a row type, a pseudo-type, or a type hidden from you.",
                f"Leave that column out, or pass {field.name}::bytea.",
            )

    def __iter__(self) -> Iterator[Batch]:
        fetch = _prepared_fetch(self._aggregation(), *self.types)
        rows_before, count = 0, BATCH_ROWS
        while count == BATCH_ROWS:
            with planning.callers_settings():  # for the functions that the query calls
                columns = list(spi.run(fetch, self.cursor)[0].values())
            if columns[0] is None:
                break
            batch = dict(zip(self.indices, columns, strict=True))
            numbers = {field: array for field, array in batch.items() if field.is_number}
            _refuse_nulls(numbers, rows_before)
            for field, column in batch.items():
                if field.is_number:
                    batch[field] = arrays.values(column)
                    count = len(batch[field]) // 8
                elif field.type == "shape":
                    count, batch[field] = arrays.sent_values(column, field.name)
            rows_before += count
            yield batch
        self.close()

    def close(self) -> None:
        spi.query(f"SELECT {self.schema}._pgc_close($1)", ("refcursor",), self.cursor)

    def _names(self, wanted: Sequence[Field]) -> list[str]:
        """Returns the names of those columns that are wanted.

        Names are compared in the server's bytes, since not all of them may convert.
        """
        rows = spi.query(
            f"SELECT {self.schema}._pgc_column_names($1) AS names, ARRAY(SELECT"
            " pg_catalog.convert_to(pg_catalog.unnest($2), 'SQL_ASCII')) AS wanted",
            ("refcursor", "text[]"),
            self.cursor,
            [field.name for field in wanted],
        )
        known = dict(zip(rows[0]["wanted"], (field.name for field in wanted), strict=True))
        return [known.get(name, "") for name in rows[0]["names"]]

    def _aggregation(self) -> str:
        """Returns the query that makes one row of one fetch."""
        source, values = self._source("$1", BATCH_ROWS)
        aggregates = map(self._aggregate, self.indices, values)
        columns = (f"{aggregate} AS a{index}" for index, aggregate in enumerate(aggregates))
        return f"SELECT {', '.join(columns)} FROM {source} AS batch"

    def whole_source(self) -> tuple[str, dict[Field, str]]:
        """Returns an item for FROM with all rows and their `ordinality`, and each field's value.

        The server keeps those rows on disk if they are many. Close the reader after that query.
        """
        source, values = self._source(f"'{self.cursor}'", MOST_ROWS)
        first_name = " (batch)" if self.is_through_json else ""
        named = dict(zip(self.indices, values, strict=True))
        return f"{source} WITH ORDINALITY AS batch{first_name}", named

    def _source(self, cursor: str, count: int) -> tuple[str, list[str]]:
        if self.is_through_json:
            values = list(map(self._from_json, self.indices))
            return f"{self.schema}._pgc_fetch_json({cursor}, {count})", values
        columns = (f"c{index} {name.decode()}" for index, name in enumerate(self.type_names))
        call = f"{self.schema}._pgc_fetch({cursor}, {count}) AS ({', '.join(columns)})"
        return f"ROWS FROM ({call})", [f"c{index}" for index in self.indices.values()]

    def _aggregate(self, field: Field, value: str) -> str:
        if field.is_number:
            return f"{self.schema}._pgc_bytes(pg_catalog.array_agg({_number(value, field)}))"
        # PostGIS sends EWKB, so none of its functions need be named.
        return (SHAPES if field.type == "shape" else TEXTS).format(value)

    def _from_json(self, field: Field) -> str:
        key = f"pg_catalog.decode('{field.name.encode().hex()}', 'hex')"
        value = f"(batch OPERATOR(pg_catalog.->>) pg_catalog.convert_from({key}, 'UTF8'))"
        if not (field.is_number or field.type == "time"):
            return value
        types = edge_columns.NUMBER_TYPES | edge_columns.TIME_TYPES
        return f"{value}::pg_catalog.{types[self.base_types[field]]}"


@lru_cache(maxsize=16)
def _prepared_fetch(statement: str, *type_oids: int) -> spi.Plan:
    """Prepares the statement that fetches a batch.

    The oids are part of the key, since a plan would outlive a type that its text names.
    """
    return spi.prepare(statement, ("refcursor",))


def _number(value: str, field: Field) -> str:
    cast = f"{value}::pg_catalog.{field.type}"
    return cast if field.default is None else f"COALESCE({cast}, '{field.default}')"


def read_whole(
    settings: Settings,
    sql: str,
    role: str,
    wanted: Sequence[Field],
    otherwise: Sequence[Field] = (),
) -> Batch:
    """Returns all rows as one batch, within max_memory.

    `sql` has been resolved, as for a `Reader`.
    """
    job = settings.job()
    job.begin(f"reading {role.removesuffix(' SQL').lower()}", 0)
    reader = Reader(settings.schema, sql, role, wanted, otherwise)
    pieces: dict[Field, list[bytes]] = {field: [] for field in reader.indices}
    _collect(reader, pieces, job, role)
    whole = {}
    for field in reader.indices:
        whole[field] = (b"\0" if field.type == "text" else b"").join(pieces.pop(field))
        job.check()
    return whole


def _collect(reader: Reader, pieces: dict[Field, list[bytes]], job: Job, role: str) -> None:
    size = 0
    for batch in reader:
        for field, column in batch.items():
            pieces[field].append(column)
            size += len(column)
        job.check()
        job.check_room(4 * size)  # with the copies on the way
        if size > MOST_BYTES:
            raise LimitError(f"{role} gives more than {MOST_BYTES >> 20} MB", hint="Split it.")


def texts(column: bytes) -> list[bytes]:
    """Returns a text field's values in the server's encoding.

    Each starts with +, and NULL is empty.
    """
    return column.split(b"\0")


def _refuse_nulls(batch: Batch, rows_before: int) -> None:
    nulls = {field: row for field in batch if (row := arrays.first_null(batch[field])) is not None}
    if nulls:
        field = min(nulls, key=nulls.__getitem__)
        edge_id = None
        if field != ID and ID in batch:
            edge_id = struct.unpack_from("=q", arrays.values(batch[ID]), 8 * nulls[field])[0]
        raise edge_columns.null_in_row(field, rows_before + nulls[field] + 1, edge_id)
