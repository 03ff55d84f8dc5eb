"""One process drives a run. The system frees the lock when that process dies."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from distmorph.base import DistmorphError
from distmorph.storage.folder import Folder

LOCK = ".lock"


class Busy(DistmorphError):
    """Another process holds the lock."""


@contextmanager
def locked(folder: Folder, patience: float = 1.0) -> Iterator[None]:
    """`patience` outlasts another process that only looks whether the lock is free."""
    lock = FileLock(folder.where(LOCK), timeout=patience)
    try:
        lock.acquire()
    except Timeout:
        raise Busy(f"Another process is working on {folder}. Wait for it, or stop it.") from None
    except OSError as error:
        raise DistmorphError(f"Cannot write to {folder}: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()


def is_locked(folder: Folder) -> bool:
    try:
        with locked(folder, patience=0):
            return False
    except DistmorphError as error:
        return isinstance(error, Busy)
