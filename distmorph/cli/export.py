from typing import Annotated

from typer import Option

from distmorph.cli import options


def export(
    model: options.ModelArgument,
    kind: Annotated[str, Option("--format", metavar="morfessor", help="A segmentation file.")],
    out: Annotated[str, Option(metavar="FILE", help="A file that does not exist yet.")],
) -> None:
    """Write a model in another tool's format."""
    from distmorph.runs import exporting

    exporting.export(model, kind, out)
