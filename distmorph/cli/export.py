from typing import Annotated

from typer import Option

from distmorph.cli import options


def export(
    model: options.ModelArgument,
    kind: Annotated[
        str,
        Option(
            "--format",
            metavar="NAME",
            help="morfessor, for segmentations; tokenizers or transformers, for a tokenizer; "
            "elasticsearch, opensearch, solr or lucene, for a dictionary of stems; or "
            "lift, toolbox or sheet, for a lexicon of morphemes. That may also be of glossed "
            "texts, in place of MODEL.",
        ),
    ],
    out: Annotated[str, Option(metavar="PATH", help="A new file; for transformers, a folder.")],
    vocab_size: Annotated[
        int | None, Option(metavar="N", help="A tokenizer's most pieces; by default 16,000.")
    ] = None,
    special: Annotated[
        list[str] | None,
        Option(
            "--special-token",
            metavar="[ROLE=]TOKEN",
            help="Such as eos=</s>, or <image>. Repeatable.",
        ),
    ] = None,
    protected: options.Protected = None,
    assignments: options.DataAssignments = None,
    encoding: options.Encoding = None,
) -> None:
    """Write a model in another tool's format."""
    from distmorph.exports import formats
    from distmorph.formats.lists.protected import read_protected_words
    from distmorph.formats.validation import data_settings

    reading = data_settings(options.data_assignments(assignments, encoding))
    formats.export(
        model, kind, out, vocab_size, special or [], reading, read_protected_words(protected)
    )
