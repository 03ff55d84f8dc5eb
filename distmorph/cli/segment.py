import sys
from itertools import chain
from typing import Annotated

from typer import Argument, Option

import distmorph
from distmorph.cli import options
from distmorph.cli.startup import start_quickly


def segment(
    model: options.ModelArgument,
    file: Annotated[
        str, Argument(metavar="[FILE]", help="Words, in any format that train reads.")
    ] = "-",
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
    families: Annotated[
        bool, Option("--families", help="Give a label that a word's inflected forms share.")
    ] = False,
    granularity: Annotated[
        float | None,
        Option(
            metavar="G", help="From 0, the surest cuts alone, to 1, down to roots. Usually 0.5."
        ),
    ] = None,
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
    keep_columns: Annotated[
        bool, Option("--keep-columns", help="With --csv: the whole sheet, with our columns added.")
    ] = False,
    assignments: options.DataAssignments = None,
    encoding: options.Encoding = None,
) -> None:
    """Print word<TAB>morph morph for each word, seen in training or not."""
    start_quickly()
    from distmorph.analysis import columns
    from distmorph.api.segmenter import MARKER
    from distmorph.formats.output import CSV_START, csv_lines
    from distmorph.tasks import segmenting
    from distmorph.tasks.segment_input import open_input

    has_columns = probabilities or roles
    if has_columns + stems + morphemes + families + (nbest is not None) > 1:
        raise distmorph.DistmorphError(
            "--nbest, --stems, --morphemes and --families do not go with other columns."
        )
    if text and (has_columns or morphemes or families or as_csv or nbest is not None):
        raise distmorph.DistmorphError("--text goes only with --marker, --stems or --granularity.")
    if marker is not None and (stems or not text):
        raise distmorph.DistmorphError("--marker is for --text, without --stems.")
    if keep_columns and (not as_csv or nbest is not None):
        raise distmorph.DistmorphError("--keep-columns is for --csv, without --nbest.")
    analyser = distmorph.load(model).analyser
    if granularity is not None:
        analyser = analyser.at(granularity)
    document = open_input(file, model, analyser, options.data_assignments(assignments, encoding))
    offered = [
        ("morphs", columns.morph_column, not (stems or morphemes or families)),
        ("stem", columns.stem_column, stems),
        ("morphemes", columns.morpheme_column, morphemes),
        ("family", columns.family_column, families),
        ("roles", columns.role_column, roles),
        ("probabilities", columns.probability_column, probabilities),
    ]
    chosen = {name: column for name, column, is_chosen in offered if is_chosen}
    if text:
        from distmorph.analysis.texts import boundary_marker, stemmer

        protect = document.settings.protect
        if stems:
            rewriter = stemmer(analyser, protect)
        else:
            rewriter = boundary_marker(analyser, MARKER if marker is None else marker, protect)
        blocks = segmenting.text_output(rewriter, document)
    elif keep_columns:
        blocks = segmenting.sheet_output(analyser, document, chosen)
    else:
        blocks = segmenting.word_output(analyser, document, list(chosen.values()), nbest)
        if as_csv:
            blocks = chain([CSV_START], map(csv_lines, blocks))
    for block in blocks:
        sys.stdout.buffer.write(block)
        sys.stdout.flush()
