"""CoNLL-U, the format of the Universal Dependencies treebanks."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.formats.files.lines import Lines, matches
from distmorph.formats.protocol import Document, Format
from distmorph.words.strings import STRING
from distmorph.words.word_list import WordList, count_tokens

CONLLU_ROW = re.compile(r"^\d+(\t[^\t\n]+){9}$", re.MULTILINE)
FORM, UPOS, XPOS = 1, 3, 4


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


def recognises(document: Document) -> bool:
    """Other tables have ten columns too, but no sentences whose words are numbered from 1."""
    has_sentences = "\t_" in document.start or document.start.count("\n1\t") > 1
    return bool(CONLLU_ROW.search(document.start)) and (
        has_sentences or document.file.is_named(".conllu")
    )


def read_words(document: Document) -> WordList:
    return count_tokens(conllu_tokens(document.file.text(), document.name, document.settings.pos))


FORMAT = Format(("conllu",), "CoNLL-U", recognises, read_words)
