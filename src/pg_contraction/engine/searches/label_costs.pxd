from pg_contraction.engine.searches.bulk_costs cimport Costs
from pg_contraction.engine.searches.grouped_ids cimport GroupedIds
from pg_contraction.engine.searches.hub_labels cimport HubLabels, Label
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport int32, int64

cdef class LabelCosts(Costs):
    cdef Endpoints searched, labelled
    cdef GroupedIds groups  # of the searched side
    cdef int32 *partners  # in the order of its `pairs`: the labelled endpoint
    cdef list stores
    cdef void **store_of  # by worker
    cdef Label *labels
    cdef int64 first_label, next_label  # the block that has labels
    cdef bint is_labelling

    cdef int32 label_block(self, int64 room) except -1 nogil
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef bint serve(self, int32 worker, int64 index, HubLabels own, UpwardSearch search) noexcept nogil
    cdef bint has_label(self, int64 index) noexcept nogil
    cdef void price(self, int64 index, int64 slot, double *table, UpwardSearch search) noexcept nogil
