# The records that the kernels' flat arrays hold. A reference to another record is its index.

cdef struct Edge:
    long long id
    int source  # NONE, like target, in a row that gives no arc
    int target
    double cost
    double reverse_cost

# Dead end and linear contraction

cdef struct Node:
    int first_link  # a list through Link.next; links to removed vertices stay in it
    int first_held  # a list through Link.next_held: the links of dead ends that it took in
    int neighbours
    int in_neighbours
    int out_neighbours

cdef struct Link:  # all arcs between two vertices
    int end[2]  # the lower index first
    int next[2]
    # By way: from end[0], from end[1]. Undirected graphs use the first alone.
    int cheapest[2]  # a leg: NONE, 2 * row + reversed, or -2 - shortcut
    int first_shortcut[2]  # a list through Shortcut.next_parallel
    int next_held

cdef struct Shortcut:
    double cost
    int source
    int target
    int middle
    int next_parallel
    int cheapest[2]  # by leg, from the source on: as they stood in that leg's Link
    int first_shortcut[2]

# Building a hierarchy

cdef enum:
    OUT = 0
    IN = 1
    UNRANKED = 0x7FFFFFFF
    MOST_ARCS_SCANNED = 100000  # by one witness search

cdef enum Stage:  # of a round, as far as threads share them
    TIDY
    PRIORITIZE
    SELECT
    CONFIRM

cdef enum ArcState:
    LIVE
    RETIRED  # an end was contracted, or a cheaper arc took its place
    NEEDLESS  # a shortcut that met an arc as cheap as itself, and never joined the graph

cdef struct Arc:
    double cost
    int tail
    int head
    int first  # a shortcut's arc at its tail; NONE for an input arc
    int second  # a shortcut's arc at its head; an input arc's row
    int hops
    ArcState state

cdef struct Neighbour:
    double cost
    int vertex
    int arc

cdef struct Adjacency:  # ordered by arc, so the newest come last
    Neighbour *items
    int count
    int capacity

cdef enum Verdict:
    NEEDED  # no other path is as short
    UNSURE  # the search ran into its bound
    TIED  # another path is as short, but may yet be contracted away
    WITNESSED

cdef struct Passage:  # a way through a vertex, which its contraction may have to replace
    int arc_in
    int arc_out
    Verdict verdict

cdef struct Vertex:
    Adjacency side[2]  # OUT and IN; undirected graphs use OUT alone
    Passage *passages
    int passage_count
    int passage_capacity
    int first_unseen_arc  # passages over arcs from here on have no verdict yet
    int level  # the longest chain of contracted vertices below it
    float mass  # its share of the contracted vertices, which each pass theirs on evenly
    char is_current  # nothing changed around it since it was assessed
    char touched
    char keeps_priority

cdef struct Target:
    double via  # the cost through the vertex that the search avoids
    double radius  # no vertex further than this from the source leads to a witness
    int vertex
    int tag  # the caller's own
    Verdict verdict

cdef struct End:  # a neighbour that searches may aim at
    double approach  # its cheapest other arc; negative until known
    Neighbour gate

cdef struct Label:
    double distance
    double goal  # a distance that decides this target; negative for other vertices

# A finished hierarchy

cdef struct Halves:
    unsigned int lower  # the arc from the middle to the shortcut's lower end
    unsigned int upper  # the same for the upper end, plus SHORTCUT_BIT

cdef union Content:
    double cost
    Halves halves
    long long bits  # negative for a shortcut, since SHORTCUT_BIT is the cost's sign

cdef struct Detail:
    long long id  # of the edge, or of a shortcut's middle vertex
    Content content

cdef enum:
    HALF_MASK = 0x7FFFFFFF

cdef struct Step:
    long long node
    long long edge
    double cost

cdef struct Pending:
    long long node  # where the walk stands when it takes this arc
    unsigned int arc
    bint upward
