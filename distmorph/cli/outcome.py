"""Follow a run on the terminal, and print how it ended."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from distmorph.cli.printing import join_morphs
from distmorph.cli.status import describe
from distmorph.formats.files.streams import Source
from distmorph.models.paradigms import Paradigms
from distmorph.models.registry import MODELS
from distmorph.runs.stopping import Interrupted
from distmorph.storage.run_directory import SEGMENTATIONS, RunDirectory
from distmorph.tracking.display import display
from distmorph.tracking.mirror import OFF, open_mirror
from distmorph.tracking.progress import Listener
from distmorph.tracking.settings import database_file
from distmorph.words.strings import lines_of

SAMPLES = 12


@contextmanager
def exiting_if_interrupted() -> Iterator[None]:
    try:
        yield
    except Interrupted as interruption:
        print(interruption, file=sys.stderr)
        sys.exit(interruption.exit_status)


def follow(work: Callable[[Listener], Source]) -> None:
    with exiting_if_interrupted(), open_mirror():
        with display() as listener:
            run = work(listener)
        _print_results(RunDirectory(run))
        sys.stdout.flush()


def _print_results(directory: RunDirectory) -> None:
    summary = directory.read_summary()
    quoted = shlex.quote(str(directory))
    if issubclass(MODELS[summary["model"]], Paradigms):
        print(describe(summary), f"Tables      distmorph paradigms {quoted}", sep="\n")
        print(f"New lemmas  distmorph inflect {quoted} FILE")
    else:
        print(*_samples(directory), "", describe(summary), sep="\n")
        print(f"Results     {directory.where(SEGMENTATIONS)}")
        print(f"New words   distmorph segment {quoted} FILE")
    uri = directory.read_config()["tracking"]["uri"]
    if database := database_file(uri):
        print(f"Traces      distmorph ui {shlex.quote(str(database))}")
    elif uri != OFF:
        print(f"Traces      {uri}")


def _samples(directory: RunDirectory) -> list[str]:
    """Evenly spaced through the list, and so not picked for looking good."""
    lines = lines_of(directory.read(SEGMENTATIONS).decode().removesuffix("\n"))
    chosen = sorted({(2 * i + 1) * len(lines) // (2 * SAMPLES) for i in range(SAMPLES)})
    rows = [line.split("\t") for line in lines.take(chosen).to_pylist()]
    width = max(len(word) for word, _ in rows)
    return [f"  {word:{width}}  {join_morphs(morphs.split(' '))}" for word, morphs in rows]
