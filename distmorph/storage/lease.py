"""A lock on an object store, which has none: a file that its holder keeps rewriting.

No clocks are compared. A lease that does not change for `STALE` seconds belongs to a dead process.
"""

import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from distmorph.base import DistmorphError, log
from distmorph.storage.folder import Folder

LEASE = ".lease"
RENEWAL, STALE, SETTLING = 2.0, 12.0, 1.0


def is_leased(folder: Folder) -> bool:
    if (seen := _holder(folder)) is None:
        return False
    deadline = time.monotonic() + STALE
    while time.monotonic() < deadline:
        time.sleep(RENEWAL / 4)
        if (now := _holder(folder)) != seen:
            return now is not None
    return False


@contextmanager
def hold_lease(folder: Folder) -> Iterator[bool]:
    """Yields whether the lease was got."""
    if is_leased(folder):
        yield False
        return
    owner, released = uuid.uuid4().hex, threading.Event()
    folder.write(LEASE, owner.encode())
    time.sleep(SETTLING)  # of two processes that both found it free, the later writer has it
    if not _is_held_by(folder, owner):
        yield False
        return
    renewer = threading.Thread(target=_renew, args=(folder, owner, released), daemon=True)
    renewer.start()
    try:
        yield True
    finally:
        released.set()
        renewer.join()
        with suppress(DistmorphError):
            if _is_held_by(folder, owner):
                folder.remove_file(LEASE)


def _holder(folder: Folder) -> str | None:
    return folder.read(LEASE).decode() if folder.exists(LEASE) else None


def _is_held_by(folder: Folder, owner: str) -> bool:
    return (_holder(folder) or "").startswith(owner)


def _renew(folder: Folder, owner: str, released: threading.Event) -> None:
    while not released.wait(RENEWAL):
        try:
            if not _is_held_by(folder, owner):
                folder.forbid_writes(f"Another process has taken over {folder}.")
                return
            folder.write(LEASE, f"{owner} {uuid.uuid4().hex}".encode())
        except DistmorphError as error:
            log.debug("The lease was not renewed: %s", error)
