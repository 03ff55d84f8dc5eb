"""The commands, as one Typer application."""

from typing import Annotated

import typer

import distmorph
from distmorph.cli import (
    analyse,
    count,
    evaluate,
    export,
    gloss,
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
    gloss.gloss,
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


def _show_version(is_wanted: bool) -> None:
    if is_wanted:
        print(f"distmorph {distmorph.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass
