"""Running text."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.formats.files.delimited import delimiter_of, sample_of
from distmorph.formats.files.encodings import ESCAPED_BYTE
from distmorph.formats.files.lines import matches
from distmorph.formats.files.text_file import TextFile, tidy_text
from distmorph.formats.lists.analysis_table import is_annotated
from distmorph.formats.protocol import Format
from distmorph.formats.settings import DataSettings
from distmorph.kernels.words import MAX_LENGTH
from distmorph.words.strings import STRING, lengths_of
from distmorph.words.word_list import WordList, count_tokens, join_word_lists

# Apostrophes, hyphens and zero-width joiners belong to a word when they are inside it.
JOINERS = "'’\u200c\u200d\u2010\u2011-"
BETWEEN_WORDS = rf"[^\p{{L}}\p{{M}}\p{{N}}{JOINERS}]+|-{{2,}}"
LETTER = re.compile(r"[^\W\d]")


def is_running_text(text: str) -> bool:
    """Long lines, unless they are the rows of a table with a column of single words."""
    lines = [line for _, line in sample_of(text)]
    if not lines or np.median([len(line.split()) for line in lines]) <= 4:
        return False
    delimiter = delimiter_of(text)
    if not delimiter or (delimiter != "\t" and len(lines) < 3):
        return True
    firsts = [next(filter(LETTER.search, line.split(delimiter)), "") for line in lines]
    return bool(np.mean([len(cell.split()) == 1 for cell in firsts]) < 0.7)


def words_in(chunks: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """The words in these runs of text without white space, and the run that each is from.

    A word is a run of letters, marks and digits with at least one letter. An overlong run is one.
    """
    is_long = lengths_of(chunks) > MAX_LENGTH
    spaced = pc.if_else(is_long, chunks, pc.replace_substring_regex(chunks, BETWEEN_WORDS, " "))
    lists = pc.split_pattern(spaced, " ")
    words = pc.utf8_trim(lists.flatten(), JOINERS)
    has_letter = matches(words, r"\p{L}")
    return words.filter(has_letter), pc.list_parent_indices(lists).to_numpy()[has_letter]


def recognises(file: TextFile, settings: DataSettings) -> bool:
    start = file.preview()
    is_list = settings.phonemes or settings.columns or is_annotated(start)
    return not is_list and is_running_text(start)


def read_words(file: TextFile, settings: DataSettings) -> WordList:
    """Block by block, so that memory follows the types."""
    parts, broken = [count_tokens(pa.array([], STRING))], 0
    for block in file.blocks():
        block, count = ESCAPED_BYTE.subn(" ", block)
        broken += count
        chunks = count_tokens(
            pc.utf8_split_whitespace(pa.array([tidy_text(block)], STRING)).flatten()
        )
        words, owners = words_in(chunks.words)
        parts.append(WordList(words, chunks.counts[owners]))
        if sum(len(part.words) for part in parts) > 2 * len(parts[0].words):
            parts = [join_word_lists(parts)]
    if broken:
        log.warning("%s: bytes that are not valid text are skipped: %d.", file.name, broken)
    if len((found := join_word_lists(parts)).words) == 0:
        raise DistmorphError(f"{file.name} holds no words.")
    return found


FORMAT = Format(("text",), "running text", recognises, read_words)
