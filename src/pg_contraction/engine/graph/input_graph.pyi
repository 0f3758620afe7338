from pg_contraction.engine.runtime import Job, Values

class Follower: ...

class Graph:
    job: Job
    directed: bool
    is_customizable: bool
    row_count: int
    edge_count: int
    vertex_count: int
    def __init__(self, job: Job, directed: bool, is_customizable: bool = ...) -> None: ...
    def add(
        self,
        ids: Values,
        sources: Values,
        targets: Values,
        costs: Values,
        reverse_costs: Values | None,
        follower: Follower | None = ...,
    ) -> None: ...
