from typing import Annotated

from typer import Option

from distmorph.cli import options


def export(
    model: options.ModelArgument,
    kind: Annotated[
        str,
        Option(
            "--format", metavar="morfessor|tokenizers", help="Segmentations, or tokenizer.json."
        ),
    ],
    out: Annotated[str, Option(metavar="FILE", help="A file that does not exist yet.")],
    vocab_size: Annotated[
        int | None, Option(metavar="N", help="tokenizers: the most pieces; by default 16,000.")
    ] = None,
) -> None:
    """Write a model in another tool's format."""
    from distmorph.tasks import exporting

    exporting.export(model, kind, out, vocab_size)
