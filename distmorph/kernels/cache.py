"""Where compiled code is kept, and a notice when there is none yet."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import config
from numba.core import event
from numba.core.runtime import rtsys

from distmorph.base import log, user_cache

PACKAGE = Path(__file__).parents[1]


@cache
def cache_folder() -> str | None:
    """Each version of the kernels has a folder, since Numba misses changes in other files."""
    sources = (file.read_bytes() for file in sorted(PACKAGE.rglob("*.py")))
    kernels = b"".join(text for text in sources if b"kernels.jit" in text or b"numba" in text)
    name = f"kernels-{hashlib.sha256(kernels).hexdigest()[:12]}"
    for parent in _candidate_folders():
        with suppress(OSError):
            (parent / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=parent / name).close()
            return str(parent / name)
    log.warning("No folder can keep compiled code, so each run compiles. Set NUMBA_CACHE_DIR.")
    return None


def _candidate_folders() -> Iterator[Path]:
    if config.CACHE_DIR:
        yield Path(config.CACHE_DIR)
    yield PACKAGE / "__pycache__"
    yield user_cache()
    # Cached code is run, so a folder that others can write to will not do.
    with suppress(OSError, AttributeError):
        private = Path(tempfile.gettempdir(), f"distmorph-{os.getuid()}")
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            yield private


def enable_cache(dispatcher: Any) -> None:
    """Set Numba's folder only for this call, so that the caller's functions are cached as usual."""
    if hasattr(dispatcher, "enable_caching") and (folder := cache_folder()):
        before, config.CACHE_DIR = config.CACHE_DIR, folder
        try:
            dispatcher.enable_caching()
        finally:
            config.CACHE_DIR = before
        _load_without_compiler(dispatcher._cache)  # noqa: SLF001


def _load_without_compiler(stored: Any) -> None:
    """Numba would first import all that it needs to compile, which takes a quarter of a second."""

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that compiled code needs of it
        with suppress(OSError):
            return stored._load_overload(signature, context)  # noqa: SLF001
        return None

    if hasattr(stored, "_load_overload"):
        stored.load_overload = load_overload


class _CompilingNotice(event.Listener):
    is_logged = False

    def on_start(self, compiling: Any) -> None:
        if not self.is_logged and compiling.data["dispatcher"].__module__.startswith("distmorph"):
            self.is_logged = True
            log.info("Compiling, which is done once and takes some seconds.")

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _CompilingNotice())
