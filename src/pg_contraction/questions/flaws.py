"""The flaws of a network."""

from collections.abc import Iterator

import numpy

from pg_contraction.engine.flaws import KINDS, find_flaws
from pg_contraction.inputs.notice_receiver import PythonReceiver
from pg_contraction.outputs.batches import Batch, batches_of
from pg_contraction.questions.index import Index
from pg_contraction.questions.question import Question, number


def find(index: Index, max_gap: float) -> Iterator[Batch]:
    rows = find_flaws(Question(index), number(max_gap, "max_gap"), PythonReceiver(*index.names))
    for batch in batches_of(rows):
        kinds = numpy.array(KINDS, object)[batch["flaw"]]
        yield batch | {"flaw": kinds, "edges": batch["edges"].named(index.names.edges)}
