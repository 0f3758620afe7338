# The records of shapes, and of searches among them.

from pg_contraction.engine.runtime cimport int32

cdef struct XY:
    double x, y

cdef struct XYZ:
    XY at
    double z  # NaN if it is missing

cdef struct Place:  # floats alone, so that any array of them can be a list of places
    XY at  # NaN if it is missing
    double srid  # negative in a row that is no place

cdef struct Spot:  # a coordinate on a line
    XY at
    double z  # zero on flat lines
    int32 segment  # the index of the line's last coordinate that is not after it

cdef struct Frame:  # the plane around a place, in which a step is measured by `squared`
    XY at
    double across, slope, up
    double half_turn  # of x: 180 degrees, or infinite on a plane

cdef struct Foot:  # the spot of a segment that is nearest to a place
    double squared  # its distance
    double along  # from 0 to 1
    double side  # positive if the place is on the left, and zero if on the segment's own line

cdef struct Vector:  # from the centre of the unit sphere
    double x, y, z

cdef struct Arc:  # of a great circle
    Vector start, ahead, pole  # at right angles to each other; the pole lies to the left
    double angle

cdef struct Box:
    double left, bottom, right, top

cdef struct Segment:
    int32 start  # the index of its first coordinate
    int32 line

cdef struct Snap:
    XY at
    double fraction
    double distance
    int32 edge  # NONE if there is none within reach
    int32 side  # the code of r, l or b; zero in a row that is no place

cdef enum:  # as WKB numbers them
    POINT = 1
    LINESTRING = 2
    MULTIPOINT = 4
    MULTILINESTRING = 5
