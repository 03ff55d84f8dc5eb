"""The `distmorph` command. Each module parses, calls the API and prints.

They import the API inside their functions, so that `--help` is quick.
"""

import logging
import sys
from typing import Annotated

import typer

import distmorph
from distmorph.cli import (
    analyse,
    count,
    evaluate,
    export,
    inflect,
    inspect,
    learn,
    paradigms,
    report,
    resume,
    review,
    run,
    segment,
    stats,
    status,
    submit,
    suggest,
    train,
    ui,
)

app = typer.Typer(
    help="Learn how words are built from plain word lists. Try: distmorph train wordfreq:en",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    inspect.inspect,
    count.count,
    train.train,
    resume.resume,
    run.run,
    submit.submit,
    status.status,
    segment.segment,
    evaluate.evaluate,
    paradigms.paradigms,
    inflect.inflect,
    analyse.analyse,
    suggest.suggest,
    learn.learn,
    review.review,
    stats.stats,
    export.export,
    report.report,
    ui.ui,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"distmorph {distmorph.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


class _Messages(logging.Handler):
    shown: set[str] = set()  # the runs of an experiment read the same files

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self.shown:
            self.shown.add(message)
            # Looks up the stream each time, since the progress bar replaces it.
            print("Warning: " * (record.levelno > logging.INFO) + message, file=sys.stderr)


def main() -> None:
    sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")  # type: ignore[union-attr]
    log = logging.getLogger("distmorph")
    log.addHandler(_Messages())
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        app(prog_name="distmorph")
    except distmorph.DistmorphError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
