from pg_contraction.engine.geometry.records cimport XY, Arc, Box, Vector

cdef Vector vector_of(XY at) noexcept nogil
cdef XY degrees_of(Vector vector) noexcept nogil
cdef Vector cross(Vector one, Vector other) noexcept nogil
cdef Vector blend(Vector one, double one_weight, Vector other, double other_weight) noexcept nogil
cdef Arc arc_of(XY start, XY end) noexcept nogil
cdef XY point_on(Arc *arc, double along) noexcept nogil
cdef double along_arc(Arc *arc, Vector place) noexcept nogil
cdef double side_of_arc(Arc *arc, Vector place) noexcept nogil
cdef void add_bulge(Box *box, XY start, XY end) noexcept nogil

cdef inline double dot(Vector one, Vector other) noexcept nogil:
    return one.x * other.x + one.y * other.y + one.z * other.z
