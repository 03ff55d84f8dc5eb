"""Count the words of running text, block by block, so that memory follows the distinct words."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.formats.files.lines import matches
from distmorph.formats.files.text_file import tidy_text
from distmorph.formats.protocol import Document
from distmorph.kernels.words import MAX_LENGTH
from distmorph.words.strings import STRING, lengths_of
from distmorph.words.tokens import ADDRESS, TAGS, WordFinder
from distmorph.words.word_list import WordList, count_tokens, join_word_lists

MOST_RUNS = 2_000_000  # that wait to be cut into words
MARKUP = r"</?[A-Za-z][^\s]*>|^</?[A-Za-z]|\\[A-Za-z]|[{}\x1b]|=[\"']|\pL[_/|]\p{Lu}{2}|://"
SOFT_HYPHEN = "\u00ad"


class Doubts(Counter[str]):
    """How many runs of text between spaces are of each kind, and of `all`."""

    KINDS: ClassVar = {
        "markup": MARKUP,
        "digits": r"^\PL*\pN\PL*$",
        "opening": r"^\PL*['‘’]\pL",
        "closing": r"\pL['’][.,;!?]*$",
        "inner apostrophe": r"\pL['’]\pL",
        "final colon": r"^[^:]*\pL:$",
        "inner colon": r"\pL:\pL",
    }

    def add(self, runs: WordList, is_plain: np.ndarray) -> None:
        self["all"] += int(runs.counts.sum())
        others, counts = runs.words.filter(~is_plain), runs.counts[~is_plain]
        for kind, pattern in self.KINDS.items():
            self[kind] += int(counts[matches(others, pattern)].sum())

    def share(self, kind: str) -> float:
        return self[kind] / max(self["all"], 1)


def count_text(blocks: Iterable[str], document: Document) -> WordList:
    settings = document.settings
    finder, doubts = WordFinder(settings.symbols, settings.protect), Doubts()
    found = count_tokens(pa.array([], STRING))
    for runs in _count_runs(blocks, finder, document.name):
        found = join_word_lists([found, _cut_into_words(runs, finder, doubts)])
    if len(found.words) == 0:
        raise DistmorphError(f"{document.name} holds no words.")
    _check_prose(doubts, document)
    _check_signs(doubts, document)
    return found


def _count_runs(blocks: Iterable[str], finder: WordFinder, name: str) -> Iterator[WordList]:
    """The runs between white space. The same ones recur, so each is cut into words only once."""
    parts, broken = list[WordList](), 0
    for block in blocks:
        if not block.isascii():
            block, count = re.subn("[\ud800-\udfff]", " ", block.replace(SOFT_HYPHEN, ""))
            broken += count
        block = finder.protected.sub(" ", block) if finder.protected else block
        runs = pc.utf8_split_whitespace(pa.array([tidy_text(block)], STRING)).flatten()
        parts.append(count_tokens(runs.filter(lengths_of(runs) > 0)))
        if sum(len(part.words) for part in parts) > 2 * len(parts[0].words):
            parts = [join_word_lists(parts)]
        if len(parts[0].words) > MOST_RUNS:
            yield join_word_lists(parts)
            parts = []
    if parts:
        yield join_word_lists(parts)
    if broken:
        log.warning("%s: bytes that are not valid text are skipped: %d.", name, broken)


def _cut_into_words(runs: WordList, finder: WordFinder, doubts: Doubts) -> WordList:
    is_plain = pc.utf8_is_alpha(runs.words).to_numpy(zero_copy_only=False)
    doubts.add(runs, is_plain)
    lists = [_words_in(run, finder) for run in runs.words.filter(~is_plain).to_pylist()]
    inner = pa.array(lists, pa.large_list(STRING))
    words = pa.concat_arrays([runs.words.filter(is_plain), inner.flatten()])
    owners = np.flatnonzero(~is_plain)[pc.list_parent_indices(inner).to_numpy()]
    owners = np.concatenate([np.flatnonzero(is_plain), owners])
    order = np.argsort(owners, kind="stable")
    return WordList(words.take(order), runs.counts[owners[order]])


def _words_in(run: str, finder: WordFinder) -> list[str]:
    """An overlong address is one word, which no model cuts."""
    return [run] if len(run) > MAX_LENGTH and ADDRESS.search(run) else finder.word.findall(run)


def _check_prose(doubts: Doubts, document: Document) -> None:
    markup, digits = doubts.share("markup"), doubts.share("digits")
    if markup < 0.05 and digits < 0.3:
        return
    what, share = ("markup", markup) if markup >= 0.05 else ("numbers", digits)
    problem = f"{document.name}: {share:.0%} of its text is {what}, not words."
    if what == "markup" and not document.settings.protect and re.search(TAGS, document.start):
        problem += " data.protect=tags leaves out tags and placeholders."
    if markup + digits > 0.5 and document.settings.layout == "auto":
        raise DistmorphError(
            f"{problem} To read it as running text all the same, set data.layout=text."
        )
    log.warning("%s", problem)


def _check_signs(doubts: Doubts, document: Document) -> None:
    """Quotation marks come in pairs, and seldom stand inside words. Letters do not, and do."""
    edges = doubts.share("opening") + doubts.share("closing")
    unpaired = abs(doubts.share("opening") - doubts.share("closing"))
    suspects = {
        "apostrophe": (
            "'’",
            unpaired > 0.02 or (edges > 0.01 and doubts.share("inner apostrophe") > 0.08),
        ),
        "colon": (":", doubts["final colon"] > 0 and doubts.share("inner colon") > 0.02),
    }
    for name, (signs, is_suspect) in suspects.items():
        symbols = document.settings.symbols
        if is_suspect and not any(sign in symbol for sign in signs for symbol in symbols):
            used = [sign for sign in signs if sign in document.start] or list(signs)
            setting = f"data.symbols=[{', '.join([*symbols, *used])}]"
            log.warning(
                "%s: the %s at the edge of a word is dropped as punctuation, but it looks like a "
                "letter here. To keep it, add --set %s.",
                document.name,
                name,
                shlex.quote(setting) if re.search(r'[$`"\\!]', setting) else f'"{setting}"',
            )
