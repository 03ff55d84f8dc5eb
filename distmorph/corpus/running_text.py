"""Take the tokens out of running text and out of CoNLL-U."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.corpus.lines import Lines, matches
from distmorph.corpus.strings import STRING, lengths_of
from distmorph.corpus.tables import delimiter_of, sample_of
from distmorph.kernels.words import MAX_LENGTH

# Apostrophes, hyphens and zero-width joiners belong to a word when they are inside it.
JOINERS = "'’\u200c\u200d\u2010\u2011-"
BETWEEN_WORDS = rf"[^\p{{L}}\p{{M}}\p{{N}}{JOINERS}]+|-{{2,}}"
LETTER = re.compile(r"[^\W\d]")
CONLLU_ROW = re.compile(r"^\d+(\t[^\t\n]+){9}$", re.MULTILINE)
FORM, UPOS, XPOS = 1, 3, 4
SAMPLE = 100_000


def is_conllu(text: str) -> bool:
    return bool(CONLLU_ROW.search(text, 0, SAMPLE))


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


def conllu_tokens(text: str, name: str, tags: list[str]) -> pa.Array:
    """The syntactic words whose universal or own tag is among `tags`, if any is given."""
    every_line = pc.split_pattern(pa.array([text], STRING), "\n").flatten()
    filled = np.flatnonzero(~matches(every_line, r"^(#|\s*$)"))
    lines = Lines(name, every_line.take(filled), filled + 1)
    lines.require(
        matches(lines.text, r"^\d+([-.]\d+)?(\t[^\t]+){9}$"), "expected an ID and 9 more fields"
    )
    # Ranges repeat the words that they span, and empty nodes are not in the text.
    fields = pc.split_pattern(lines.text.filter(matches(lines.text, r"^\d+\t")), "\t")
    forms = pc.list_element(fields, FORM)
    if tags:
        columns = [pc.list_element(fields, column) for column in (UPOS, XPOS)]
        for tag in set(tags).difference(*(pc.unique(column).to_pylist() for column in columns)):
            log.warning("%s has no word tagged %r.", name, tag)
        forms = forms.filter(
            pc.or_(*(pc.is_in(column, pa.array(tags, STRING)) for column in columns))
        )
    has_space = pc.list_value_length(pc.utf8_split_whitespace(forms)).to_numpy() > 1
    if has_space.any():
        log.warning("%s: forms with a space in them are left out: %d.", name, has_space.sum())
    if has_space.all():
        raise DistmorphError(
            f"{name} holds no words{' with the tags of data.pos' if tags else ''}."
        )
    return forms.filter(~has_space)
