from collections.abc import Iterator

class Column:
    count: int
    holds_floats: bool
    def tobytes(self) -> bytes: ...
    def tolist(self) -> list[float]: ...

class Lists:
    values: Column
    bounds: Column
    def tolist(self) -> list[list[int]]: ...

class Rows:
    def __iter__(self) -> Iterator[tuple[Column | Lists, ...]]: ...
