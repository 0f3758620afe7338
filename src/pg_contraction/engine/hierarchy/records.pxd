# The records of a hierarchy while it is built. A reference to another record is its index.

from pg_contraction.engine.runtime cimport int32

cdef enum:
    UNRANKED = 0x7FFFFFFF
    FREE = 0  # a precedence, as is an old position plus one
    FORBIDDEN = 0x7FFFFFFF
    MOST_ARCS_SCANNED = 100000  # by one witness search

cdef enum Stage:  # of a round, as far as threads share them
    TIDY
    PRIORITIZE
    SELECT
    CONFIRM

cdef enum ArcState:
    LIVE
    RETIRED  # an end was contracted, or a cheaper arc took its index
    NEEDLESS  # a shortcut that met an arc as cheap as itself, and never joined the graph

cdef struct Arc:
    double cost
    int32 tail
    int32 head
    int32 first  # a shortcut's arc at its tail; NONE for an input arc
    int32 second  # a shortcut's arc at its head; for an input arc, 2 * row + reverse
    int32 hops
    ArcState state

cdef struct Stub:  # while peeling, one end of all arcs between two vertices
    int32 vertex  # at the other end; NONE once the stub is dropped
    int32 twin
    int32 arc  # the one that leaves this end, or NONE
    int32 next

cdef struct Junction:  # a vertex while peeling
    int32 first_stub
    int32 degree
    int32 level  # as for a Vertex
    float mass

cdef struct Neighbour:
    double cost
    int32 vertex
    int32 arc

cdef struct Adjacency:  # the newest arcs come last
    Neighbour *items
    int32 count
    int32 capacity

cdef enum Verdict:
    NEEDED  # no other path is as short
    UNSURE  # the search ran into its bound
    TIED  # another path is as short, but may yet be contracted away
    WITNESSED

cdef struct Candidate:  # a way through a vertex, which its contraction may have to replace
    int32 arc_in
    int32 arc_out
    Verdict verdict

cdef struct Vertex:
    Adjacency side[2]  # OUT and IN; undirected graphs use OUT alone
    Candidate *candidates
    int32 candidate_count
    int32 candidate_capacity
    int32 first_unseen_arc  # candidates over arcs from here on have no verdict yet
    int32 level  # the longest chain of contracted vertices below it
    float mass  # its share of the contracted vertices, which each pass theirs on evenly
    char is_current  # nothing changed around it since its last search
    char touched
    char keeps_priority

cdef struct Target:
    double via  # the cost through the vertex that the search avoids
    double radius  # no vertex further than this from the source leads to a witness
    int32 vertex
    int32 tag  # the caller's own
    Verdict verdict

cdef struct End:  # a neighbour that searches may aim at
    double approach  # its cheapest other arc; negative until known
    Neighbour gate

cdef struct Label:
    double distance
    double goal  # a distance that decides this target; negative for other vertices
