# What kernels of the other packages use.

from pg_contraction.engine.runtime.columns cimport (
    BATCH_BYTES, BATCH_ROWS, BATCH_VALUES, Blobs, Column, Lists, Rows, column_of, distinct_ids,
)
from pg_contraction.engine.runtime.hashing cimport PROBE_STEP, scramble, table_put
from pg_contraction.engine.runtime.heap cimport (
    BY_KEY, BY_KEY_AND_TAG, BY_VERTEX, Queued, heap_pop, heap_push,
)
from pg_contraction.engine.runtime.job cimport Job
from pg_contraction.engine.runtime.memory cimport Array, Buffer, Kernel, View, blank_bytes, copy, growing
from pg_contraction.engine.runtime.numbers cimport NONE, int32, int64, uint32, uint64
from pg_contraction.engine.runtime.sections cimport Sections
from pg_contraction.engine.runtime.slabs cimport Slabs, capacity_for
from pg_contraction.engine.runtime.sorting cimport find_id, first_at_least, sort_ids, sort_key
from pg_contraction.engine.runtime.system cimport (
    count_bits, has_wide_vectors, lowest_bit, prefetch, wide_void,
)
from pg_contraction.engine.runtime.thread_pool cimport Task, ThreadPool
