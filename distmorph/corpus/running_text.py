"""Take the tokens out of running text and out of CoNLL-U."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.corpus.list_format import Lines, matches
from distmorph.corpus.strings import STRING

# Apostrophes, hyphens and zero-width joiners belong to a word when they are inside it.
JOINERS = "'’\u200c\u200d\u2010\u2011-"
BETWEEN_WORDS = rf"[^\p{{L}}\p{{M}}\p{{N}}{JOINERS}]+|-{{2,}}"
CONLLU_ROW = re.compile(r"^\d+(\t[^\t\n]+){9}$", re.MULTILINE)
FORM, UPOS, XPOS = 1, 3, 4
SAMPLE = 100_000


def is_conllu(text: str) -> bool:
    return bool(CONLLU_ROW.search(text, 0, SAMPLE))


def is_running_text(text: str) -> bool:
    widths = [len(line.split()) for line in text[:SAMPLE].split("\n") if line.strip()]
    return bool(widths) and bool(np.median(widths) > 4)


def text_tokens(text: str, name: str) -> pa.Array:
    """Runs of letters, marks and digits, with at least one letter."""
    tokens = pc.utf8_trim(
        pc.split_pattern_regex(pa.array([text], STRING), BETWEEN_WORDS).flatten(), JOINERS
    )
    tokens = tokens.filter(matches(tokens, r"\p{L}"))
    if len(tokens) == 0:
        raise DistmorphError(f"{name} holds no words.")
    return tokens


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
