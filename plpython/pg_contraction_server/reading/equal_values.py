"""Numbers the values of a column of any type, so that equal values get equal numbers."""

from array import array
from collections import defaultdict
from itertools import count

from pg_contraction.engine.runtime import Job
from pg_contraction.shared.edge_columns import Field
from pg_contraction_server.postgres import spi
from pg_contraction_server.reading.reader import Batch, Reader, texts

# bool, name, the integers, text, varchar and uuid: equal values of these print alike.
PLAIN_TYPES = (16, 19, 20, 21, 23, 25, 1043, 2950)


class EqualValues:
    def __init__(self, field: Field, job: Job) -> None:
        self._field, self._job = field, job
        self._by_text: dict[bytes, int] = defaultdict(count().__next__)
        self._by_row, self._size = array("q"), 0

    def take(self, batch: Batch) -> None:
        column, known = batch[self._field], len(self._by_text)
        values = texts(column)
        self._by_row.extend(map(self._by_text.__getitem__, values))
        new_texts = (len(self._by_text) - known) * (100 + len(column) // len(values))
        self._size += 8 * len(values) + new_texts
        self._job.check_room(self._size)

    def numbers(self, reader: Reader) -> "array[int]":
        """Returns the number of each row, once all batches have been taken."""
        type_oid = reader.base_types[self._field]
        if reader.is_through_json or type_oid in PLAIN_TYPES:
            return self._by_row
        # Values that print differently may still be equal, as 1.0 and 1.00 are.
        firsts = spi.query(
            f"SELECT {reader.schema}._pgc_first_equal($1, $2) AS firsts",
            ("bytea[]", "oid"),
            [text[1:] if text else None for text in self._by_text],
            type_oid,
        )[0]["firsts"]
        return array("q", map(firsts.__getitem__, self._by_row))
