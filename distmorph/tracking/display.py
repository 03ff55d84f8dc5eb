"""Progress on standard error: a bar on a terminal, and plain lines otherwise."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from distmorph.tracking.progress import Listener, Progress

SECONDS_BETWEEN_LINES = 5


@contextmanager
def display() -> Iterator[Listener]:
    if not sys.stderr.isatty():
        yield _PlainLines()
        return
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(20), bars.TextColumn("{task.description}", markup=False)
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("reading", total=None)
        yield lambda now: bar.update(
            task, completed=now.sweep, total=now.sweeps, description=describe(now)
        )


def describe(now: Progress) -> str:
    text = f"sweep {now.sweep}/{now.sweeps}"
    if now.seconds_left is None:
        return f"{text}, starting"
    minutes, seconds = divmod(round(now.seconds_left), 60)
    state = f"T {now.temperature:.2f}  log joint {now.log_joint:,.0f}"
    return f"{text}  {state}  {minutes}:{seconds:02} left"


class _PlainLines:
    """Prints a line of progress every few seconds, and at the last sweep."""

    def __init__(self) -> None:
        self.due = 0.0

    def __call__(self, now: Progress) -> None:
        if time.monotonic() >= self.due or now.sweep == now.sweeps:
            print(describe(now), file=sys.stderr, flush=True)
            self.due = time.monotonic() + SECONDS_BETWEEN_LINES
