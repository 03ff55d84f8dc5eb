"""Running text."""

import re
from statistics import median

from distmorph.formats.corpora.counting import count_text
from distmorph.formats.files.markup import is_markup
from distmorph.formats.notation import is_annotated
from distmorph.formats.protocol import Document, Format
from distmorph.formats.tables.contents import LETTER, Contents, are_ids, mostly
from distmorph.words.word_list import WordList

# Ethiopic has a wordspace, and a script without spaces may have invisible ones.
SPACES = re.compile(r"[\s\u1361\u200b]+")
FEWEST_WORDS = 5  # in a line of prose; shorter lines must show their punctuation
SENTENCE_END = re.compile(r"[^\W\d][.!?,…።؟।]+[\"”»]?$")


def recognises(document: Document) -> bool:
    """Long lines, unless they are the rows of a table."""
    settings, lines = document.settings, document.first_lines
    if settings.phonemes or settings.columns or settings.field or not lines:
        return False
    if is_markup(document.start) and not settings.protect:
        return False
    lengths = [len(SPACES.split(line.strip())) for line in lines]
    has_sentences = mostly(
        n > 1 and SENTENCE_END.search(x.strip()) for n, x in zip(lengths, lines, strict=True)
    )
    if median(lengths) < FEWEST_WORDS and not has_sentences:
        return False
    return not is_annotated(document.start) and not _is_a_table(document)


def _is_a_table(document: Document) -> bool:
    table, lines = document.table, document.first_lines
    delimiter = table.dialect.delimiter
    if not delimiter:
        is_even = mostly((len(row) == table.width for row in table.sample), 0.9)
        return is_even and len(lines) > 1 and table.contents.count(Contents.NUMBERS) > 1
    has_keys = bool({Contents.NUMBERS, Contents.IDS, Contents.TAGS} & set(table.contents))
    has_keys = has_keys or (delimiter == ";" and "; " not in document.start)
    if table.is_even() and (any(table.titles) or (has_keys and len(lines) > 2)):
        return True
    if delimiter != "\t" and len(lines) < 3:
        return False
    firsts = [next(filter(LETTER.search, line.split(delimiter)), "") for line in lines]
    return mostly((len(cell.split()) == 1 for cell in firsts), 0.7)


def read_words(document: Document) -> WordList:
    blocks = document.file.blocks()
    firsts = [line.split()[0] for line in document.first_lines]
    if len(firsts) > 2 and are_ids(firsts):  # as in Kaldi's transcripts
        document.file.notes.append("skipping the id that starts each line")
        blocks = (re.sub(r"(?m)^\S*[\d_-]\S*", "", block) for block in blocks)
    return count_text(blocks, document)


FORMAT = Format(("text",), "running text", recognises, read_words)
