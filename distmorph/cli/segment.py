import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import distmorph
from distmorph.cli import options
from distmorph.cli.startup import start_quickly

if TYPE_CHECKING:
    from distmorph.analysis.analyser import Analyser
    from distmorph.analysis.columns import Column
    from distmorph.formats.files.text_file import TextFile


def segment(
    model: options.ModelArgument,
    file: Annotated[str, Argument(metavar="[FILE]", help="One word a line, or a table.")] = "-",
    text: Annotated[
        bool, Option("--text", help="Running text: mark the boundaries, and keep all else.")
    ] = False,
    marker: Annotated[
        str | None, Option(metavar="TEXT", help="With --text; by default '@@ '.")
    ] = None,
    stems: Annotated[bool, Option("--stems", help="Give each word's stem alone.")] = False,
    morphemes: Annotated[
        bool, Option("--morphemes", help="Give labels, which the variants of a morpheme share.")
    ] = False,
    probabilities: Annotated[
        bool, Option("--probabilities", help="Add a boundary's probability for each gap.")
    ] = False,
    roles: Annotated[
        bool, Option("--roles", help="Add each morph's role: prefix, stem, suffix or hyphen.")
    ] = False,
    nbest: Annotated[
        int | None, Option(metavar="K", help="Up to K lines a word, each with its cost in nats.")
    ] = None,
    as_csv: options.Csv = False,
    encoding: options.Encoding = None,
) -> None:
    """Print word<TAB>morph morph for each word, seen in training or not."""
    start_quickly()
    from distmorph.analysis import columns
    from distmorph.analysis.segmenter import MARKER
    from distmorph.formats.files.text_file import TextFile
    from distmorph.formats.output import CSV_START, csv_lines

    has_columns = probabilities or roles
    if has_columns + stems + morphemes + (nbest is not None) > 1:
        raise distmorph.DistmorphError(
            "--nbest, --stems and --morphemes do not go with other columns."
        )
    if text and (has_columns or morphemes or as_csv or nbest is not None):
        raise distmorph.DistmorphError("--text goes only with --marker or --stems.")
    if marker is not None and (stems or not text):
        raise distmorph.DistmorphError("--marker is for --text, without --stems.")
    analyser, source = distmorph.load(model).analyser, TextFile(file, encoding)
    if text:
        blocks = _text(analyser, source, None if stems else MARKER if marker is None else marker)
    else:
        chosen = {
            columns.morph_column: not (stems or morphemes),
            columns.stem_column: stems,
            columns.morpheme_column: morphemes,
            columns.role_column: roles,
            columns.probability_column: probabilities,
        }
        blocks = _words(analyser, source, [column for column in chosen if chosen[column]], nbest)
    if as_csv:
        sys.stdout.buffer.write(CSV_START)
    for block in blocks:
        sys.stdout.buffer.write(csv_lines(block) if as_csv else block)
        sys.stdout.flush()


def _text(model: "Analyser", file: "TextFile", marker: str | None) -> Iterator[bytes]:
    from distmorph.analysis.texts import boundary_marker, stemmer
    from distmorph.base import log

    rewriter = stemmer(model) if marker is None else boundary_marker(model, marker)
    for block in file.blocks():
        yield rewriter(block).encode(errors="surrogateescape")
    file.tell("running text")
    if rewriter.overlong:
        log.warning("Overlong tokens are passed through whole: %d.", rewriter.overlong)


def _words(
    model: "Analyser",
    file: "TextFile",
    columns: list["Column"],
    nbest: int | None,
) -> Iterator[bytes]:
    from distmorph.analysis.columns import segmentation_lines
    from distmorph.formats.lists.word_table import parse_words
    from distmorph.formats.output import ranked_lines

    words = parse_words(file, model.trained.letters.phonemes)
    file.tell(f"{len(words):,} words")
    if nbest is not None:
        yield ranked_lines(model.rank(words, nbest))
    else:
        yield from segmentation_lines(model, words, columns)
