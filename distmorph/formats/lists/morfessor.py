"""Morfessor's segmentation files: lines of `count morph + morph`."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.formats.files.counts import parse_counts
from distmorph.formats.files.lines import Lines, matches
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.output import SPACE
from distmorph.formats.protocol import Format
from distmorph.formats.settings import DataSettings
from distmorph.words.strings import STRING, join_lines, lengths_of, lines_of
from distmorph.words.word_list import WordList, add_up

SIGNS = re.compile(r"\A# [^\n]*Morfessor|^\d+ \S+ \+ \S", re.MULTILINE)
ROW = r"^\S+ \S+( \+ \S+)*$"


def is_morfessor(text: str) -> bool:
    return bool(SIGNS.search(text, 0, 100_000))


def parse_morfessor(text: str, name: str) -> tuple[pa.Array, np.ndarray]:
    """`morph morph` and the count for each line."""
    every_line = lines_of(text)
    filled = np.flatnonzero((lengths_of(every_line) > 0) & ~matches(every_line, "^#"))
    if len(filled) == 0:
        raise DistmorphError(f"{name} is empty: it holds no words.")
    lines = Lines(name, every_line.take(filled), filled + 1)
    lines.require(matches(lines.text, ROW), "expected Morfessor's `count morph + morph`")
    fields = pc.split_pattern(lines.text, " ", max_splits=1)
    segmented = pc.replace_substring(pc.list_element(fields, 1), " + ", " ")
    return segmented, parse_counts(lines, pc.list_element(fields, 0))


def morfessor_lines(segmented: pa.Array, counts: np.ndarray) -> bytes:
    morphs = pc.replace_substring(segmented, " ", " + ")
    rows = pc.binary_join_element_wise(pa.array(counts).cast(STRING), morphs, SPACE)
    lines = join_lines([rows])
    return b"# Segmentations for Morfessor, from distmorph\n" + lines


def morfessor_list(text: str, name: str) -> WordList:
    segmented, counts = parse_morfessor(text, name)
    return add_up(pc.replace_substring(segmented, " ", ""), counts, segmented)


def recognises(file: TextFile, settings: DataSettings) -> bool:
    return is_morfessor(file.preview())


def read_words(file: TextFile, settings: DataSettings) -> WordList:
    return morfessor_list(file.text(), file.name)


FORMAT = Format(("morfessor",), "Morfessor's splits", recognises, read_words)
