from collections.abc import Iterator

from pg_contraction.engine.runtime.job import Job

class Column:
    count: int
    holds_floats: bool
    def view(self) -> memoryview: ...
    def tobytes(self) -> bytes: ...

class Lists:
    values: Column
    bounds: Column

class Blobs:
    starts: Column
    sizes: Column
    def values(self) -> list[bytes]: ...
    def view(self) -> memoryview: ...

class Rows:
    job: Job
    def next_batch(self) -> dict[str, Column | Lists | Blobs] | None: ...
    def __iter__(self) -> Iterator[dict[str, Column | Lists | Blobs]]: ...
