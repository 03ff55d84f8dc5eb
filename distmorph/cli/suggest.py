import sys
from typing import Annotated

from typer import Option

import distmorph
from distmorph.cli import options


def suggest(
    model: options.ModelArgument,
    count: Annotated[int, Option(min=1, metavar="N", help="How many words.")] = 100,
    as_csv: options.Csv = False,
) -> None:
    """List the words whose labels would help most, with guesses to correct for data.annotations."""
    import pyarrow.compute as pc

    from distmorph.corpus.output import CSV_START, csv_lines, segmentation_lines
    from distmorph.models.suggestions import most_helpful
    from distmorph.runs.exporting import counted_words
    from distmorph.storage.run_directory import RunDirectory

    segmenter = distmorph.load(model)
    words = counted_words(RunDirectory(model), segmenter).words
    if annotations := segmenter._trained.annotations:
        words = words.filter(pc.invert(pc.is_in(words, annotations["word"])))
    chosen = words.take(most_helpful(words, segmenter._probabilities(words), count))
    lines = b"".join(segmentation_lines(chosen, segmenter._probabilities))
    sys.stdout.buffer.write(CSV_START + csv_lines(lines) if as_csv else lines)
