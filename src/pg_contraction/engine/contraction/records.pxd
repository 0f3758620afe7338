# The records of dead end and linear contraction. A reference to another record is its index.

from pg_contraction.engine.runtime cimport int32

cdef struct Node:
    int32 first_link  # a list through Link.next; links to removed vertices stay in it
    int32 first_held  # a list through Link.next_held: the links of dead ends that it took in
    int32 links  # in that first list
    int32 neighbours
    int32 in_neighbours
    int32 out_neighbours

cdef struct Link:  # all arcs between two vertices
    int32 end[2]  # the lower index first
    int32 next[2]
    # By way: from end[0], from end[1]. Undirected graphs use the first alone.
    int32 cheapest[2]  # a leg: NONE, 2 * row + reversed, or -2 - shortcut
    int32 first_shortcut[2]  # a list through Shortcut.next_parallel
    int32 next_held

cdef struct Shortcut:
    double cost
    int32 source
    int32 target
    int32 middle
    int32 next_parallel
    int32 cheapest[2]  # by leg, from the source on: as they stood in that leg's Link
    int32 first_shortcut[2]
