import sys
from typing import Annotated

from typer import Argument, Option

import distmorph
from distmorph.cli import options


def segment(
    model: options.ModelArgument,
    file: Annotated[str, Argument(metavar="[FILE]", help="One word a line.")] = "-",
    probabilities: Annotated[
        bool, Option("--probabilities", help="Add a boundary's probability for each gap.")
    ] = False,
    roles: Annotated[
        bool, Option("--roles", help="Add each morph's role: prefix, stem, suffix or hyphen.")
    ] = False,
    nbest: Annotated[
        int | None, Option(metavar="K", help="Up to K lines a word, each with its cost in nats.")
    ] = None,
    encoding: options.Encoding = None,
) -> None:
    """Print word<TAB>morph morph for each word, seen in training or not."""
    from distmorph.corpus.files import name_of, read_text
    from distmorph.corpus.list_format import parse_words
    from distmorph.corpus.output import Column, gap_column, ranked_lines, segmentation_lines

    if nbest is not None and (probabilities or roles):
        raise distmorph.DistmorphError("--nbest does not go with --probabilities or --roles.")
    segmenter = distmorph.load(model)
    words = parse_words(read_text(file, encoding), name_of(file))
    if nbest is None:
        columns: list[Column] = [segmenter._role_column] * roles
        columns += [gap_column] * probabilities
        sys.stdout.buffer.writelines(segmentation_lines(words, segmenter._probabilities, columns))
    else:
        sys.stdout.buffer.write(ranked_lines(segmenter._ranked(words, nbest)))
    sys.stdout.flush()
