"""Models of the built-in word lists, trained on first use and kept in the user's cache folder."""

import re
from importlib import import_module
from pathlib import Path

from filelock import FileLock

from distmorph.base import DistmorphError, log, user_cache
from distmorph.formats.lists.builtin import PREFIX, builtin_counts
from distmorph.storage.run_directory import SUMMARY, RunDirectory
from distmorph.tracking.mirror import OFF


def find_model(name: str) -> str:
    """The run directory for `wordfreq:LANG[:N]`. Any other name is a location already."""
    return str(_ready_model(name)) if name.startswith(PREFIX) else name


def _ready_model(name: str) -> Path:
    label = re.sub(r"\W", "-", name.removeprefix(PREFIX))
    version = import_module("distmorph").__version__  # a later release trains better models
    folder = user_cache() / "models" / f"{version}-{label}"
    if _is_finished(folder):
        return folder
    builtin_counts(name)  # refuses an unknown language before anything is written
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{folder}.lock"):  # another process may be training it
            if not _is_finished(folder):
                from distmorph.runs.lifecycle import run_once

                log.info("Training a model of %s, which is kept in %s.", name, folder)
                run_once({"data.inputs": name, "tracking.uri": OFF}, str(folder), None)
    except OSError as error:
        raise DistmorphError(
            f"Cannot keep a model in {folder.parent}: {error.strerror}. Set XDG_CACHE_HOME."
        ) from None
    return folder


def _is_finished(folder: Path) -> bool:
    run = RunDirectory(folder)
    return run.exists(SUMMARY) and run.read_summary()["status"] == "finished"
