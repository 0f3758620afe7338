"""The stored format: writing it, checking it and reading it. docs/format.md defines it."""

from typing import TYPE_CHECKING

from pg_contraction.engine.runtime import Job, Values
from pg_contraction.engine.stored.format import HEADER, StoredHierarchy, check_size, stored_size

if TYPE_CHECKING:
    from pg_contraction.engine.hierarchy import Overlay

__all__ = ["HEADER_SIZE", "StoredHierarchy", "check_size", "checked", "pack", "stored_size"]

HEADER_SIZE = HEADER.size

# A connection that routes on a cached hierarchy needs neither of these, so they import late.


def pack(overlay: "Overlay") -> StoredHierarchy:
    from pg_contraction.engine.stored import writer

    return writer.pack(overlay)


def checked(content: Values, job: Job) -> StoredHierarchy:
    """Opens bytes from anywhere, and proves all that the searches take for granted."""
    from pg_contraction.engine.stored import validation

    return validation.checked(content, job)
