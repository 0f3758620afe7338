"""A stored hierarchy as a file and as bytes."""

import os

from pg_contraction.engine.runtime import Job, zeroed_bytes
from pg_contraction.engine.stored import HEADER_SIZE, Header, StoredHierarchy, checked

Path = str | os.PathLike[str]


def read(path: Path, job: Job) -> StoredHierarchy:
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        Header(file.read(HEADER_SIZE)).check_size(size)
        content = zeroed_bytes(job, size)
        file.seek(0)
        file.readinto(content)
    return checked(content, job)


def write(path: Path, stored: StoredHierarchy) -> None:
    """Writes a hierarchy to a file. An older file stays whole until the new one is."""
    draft, job = f"{os.fspath(path)}.{os.urandom(4).hex()}.part", Job()
    try:
        with open(draft, "xb") as file:
            file.write(stored.header(job))
            file.writelines(stored.body(job))
        os.replace(draft, path)
    finally:
        if os.path.exists(draft):
            os.unlink(draft)


def to_bytes(stored: StoredHierarchy) -> bytes:
    return b"".join([stored.header(Job()), *stored.body(Job())])


def from_bytes(content: bytes, job: Job) -> StoredHierarchy:
    writable = zeroed_bytes(job, len(content))
    writable[:] = content
    return checked(writable, job)
