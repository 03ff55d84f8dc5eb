"""The `distmorph` command. Each module parses, calls the API and prints.

They import the API inside their functions, so that `--help` is quick.
"""

import logging
import sys
from contextlib import ExitStack, suppress

import distmorph
from distmorph.credentials import take_credentials
from distmorph.tracking.mirror import OFF, open_mirror


class _Messages(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.seen: set[str] = set()  # the runs of an experiment read the same files
        self.closing: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        line = ("Warning: " if record.levelno > logging.INFO else "") + record.getMessage()
        if line in self.seen:
            return
        self.seen.add(line)
        if getattr(record, "is_closing", False):
            self.closing.append(line)
        else:
            print(line, file=sys.stderr)  # looked up each time: the progress bar replaces it

    def print_closing(self) -> None:
        with suppress(OSError):
            sys.stdout.flush()
        for line in self.closing:
            print(line, file=sys.stderr)


def _will_track(arguments: list[str]) -> bool:
    """A guess from before the arguments are parsed. A wrong one costs only time."""
    values = {argument.rpartition("=")[2] for argument in arguments}
    return arguments[:1] == ["train"] and values.isdisjoint({OFF, "--help"})


def _run_command() -> None:
    with ExitStack() as stack:
        if _will_track(sys.argv[1:]):  # first, so that the mirror's imports overlap with all ours
            stack.enter_context(open_mirror()).prepare(None)
        from distmorph.cli.commands import app

        app(prog_name="distmorph")


def main() -> None:
    sys.argv[1:] = take_credentials(sys.argv[1:])
    sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")  # type: ignore[union-attr]
    log = logging.getLogger("distmorph")
    log.addHandler(messages := _Messages())
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        _run_command()
    except distmorph.DistmorphError as error:
        messages.closing = [f"Error: {error}"]
        sys.exit(2)
    finally:
        messages.print_closing()
