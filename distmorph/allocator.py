"""Tell glibc's allocator what to do with freed memory. With another C library, these do nothing."""

import ctypes
import platform

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8  # from malloc.h


def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def reuse_freed_memory() -> None:
    """Let any thread have the pages that another has freed. For a process of our own."""
    if libc := _glibc():
        libc.mallopt(M_ARENA_MAX, 1)
        libc.mallopt(M_MMAP_THRESHOLD, 2**25)
        libc.mallopt(M_TRIM_THRESHOLD, 2**28)


def release_freed_memory() -> None:
    """Give it back to the system. Large arrays get new pages, and would come on top of it."""
    if libc := _glibc():
        libc.malloc_trim(0)
