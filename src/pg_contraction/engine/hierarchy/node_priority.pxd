from pg_contraction.engine.hierarchy.remainder cimport Remainder
from pg_contraction.engine.hierarchy.shortcut_finder cimport ShortcutFinder
from pg_contraction.engine.runtime cimport int32, uint32

cdef uint32 priority_of(int32 vertex, Remainder remainder, ShortcutFinder finder) noexcept nogil
cdef double rough_log2(double value) noexcept nogil
