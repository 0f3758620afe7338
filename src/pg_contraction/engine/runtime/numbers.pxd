# Integers by their width, and the index that refers to nothing.

ctypedef int int32
ctypedef unsigned int uint32
ctypedef long long int64
ctypedef unsigned long long uint64

cdef enum:
    NONE = -1
