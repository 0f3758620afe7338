from pg_contraction.engine.searches.bulk_costs cimport Costs
from pg_contraction.engine.runtime cimport int32, int64

cdef class PairCosts(Costs):
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
