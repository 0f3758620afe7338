from collections.abc import Iterator

class Column:
    count: int
    holds_floats: bool
    def tobytes(self) -> bytes: ...

class Lists:
    values: Column
    bounds: Column

class Rows:
    def __iter__(self) -> Iterator[tuple[Column | Lists, ...]]: ...
