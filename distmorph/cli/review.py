import sys
from contextlib import suppress
from typing import Annotated

from typer import Option

from distmorph.cli import options


def review(
    model: options.ModelArgument,
    labels: Annotated[
        str | None,
        Option(metavar="FILE", help="Where the answers are kept. By default, MODEL/answers.tsv."),
    ] = None,
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="By default, any that is free.")
    ] = 0,
    browser: Annotated[bool, Option(help="Open the page, if the output is a terminal.")] = True,
) -> None:
    """Correct a model on a local page. It learns from each answer."""
    import webbrowser
    from threading import Thread

    from distmorph.review.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        print("Open that address. Ctrl-C stops the server.", file=sys.stderr)
        if browser and sys.stdout.isatty():
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(model, labels, port, announce)
