from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.shortcut_finder cimport ShortcutFinder
from pg_contraction.engine.runtime cimport int32, uint32

cdef uint32 priority_of(int32 vertex, Overlay overlay, ShortcutFinder finder) noexcept nogil
cdef double rough_log2(double value) noexcept nogil
