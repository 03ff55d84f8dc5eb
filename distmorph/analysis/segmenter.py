"""A trained model, as programs use it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from distmorph.analysis import columns
from distmorph.analysis.analyser import Analyser
from distmorph.words.strings import as_words

if TYPE_CHECKING:
    from distmorph.analysis.texts import TextRewriter

MARKER = "@@ "


class Segmenter:
    """Splits words, seen in training or not. Get one from `distmorph.load`."""

    def __init__(self, analyser: Analyser) -> None:
        self.analyser = analyser  # does the work, and is no part of the public API
        self._rewriters: dict[tuple[str | None, str | None], TextRewriter] = {}

    def segment(self, word: str) -> list[str]:
        """The morphs of a word."""
        return self.segment_all([word])[0]

    def segment_all(self, words: Iterable[str]) -> list[list[str]]:
        """The morphs of each word. Much faster than a call of `segment` for each."""
        return [line.split(" ") for line in self.analyser.segment(as_words(words)).to_pylist()]

    def segment_text(self, text: str, marker: str = MARKER, protect: str | None = None) -> str:
        """The text with a marker at each boundary. Removing the markers gives it back.

        What matches the regular expression `protect` stays whole; `"tags"` is a usual one.
        """
        return self._rewriter(marker, protect)(text)

    def stem_text(self, text: str, protect: str | None = None) -> str:
        """The text with each word replaced by its stem."""
        return self._rewriter(None, protect)(text)

    def probabilities(self, word: str) -> list[float]:
        """The probability of a boundary after each character but the last."""
        return self.analyser.probabilities(as_words([word]))[:-1].tolist()

    def nbest(self, word: str, count: int) -> list[tuple[list[str], float | None]]:
        """Up to `count` segmentations with their costs in nats, cheapest first."""
        rows = self.analyser.rank(as_words([word]), count).to_pylist()
        return [(row["morphs"].split(" "), row["cost"]) for row in rows]

    def roles(self, word: str) -> list[tuple[str, str]]:
        """Each morph with its role: `prefix`, `stem`, `suffix` or `hyphen`."""
        (names,) = columns.fill_column(columns.role_column, self.analyser, [word])
        return list(zip(self.segment(word), names.split(" "), strict=True))

    def morphemes(self, word: str) -> list[str]:
        """A label for each morph but a hyphen. The variants of a morpheme share one."""
        return columns.fill_column(columns.morpheme_column, self.analyser, [word])[0].split(" ")

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        """The first chain's classes or trees, each with the counts of its `stems` and `suffixes`.

        With `size`, a forest gives its largest subtrees of at most that many words.
        """
        return self.analyser.paradigms(size)

    def word_probabilities(self, words: Iterable[str]) -> list[float]:
        """The probability that the next token is each of these words, averaged over the chains."""
        return self.analyser.word_probabilities(as_words(words)).tolist()

    def _rewriter(self, marker: str | None, protect: str | None) -> "TextRewriter":
        """With no marker, for stems. Each remembers the words that it has seen."""
        if (marker, protect) not in self._rewriters:
            from distmorph.analysis.texts import boundary_marker, stemmer

            patterns = [protect] if protect else []
            self._rewriters[marker, protect] = (
                stemmer(self.analyser, patterns)
                if marker is None
                else boundary_marker(self.analyser, marker, patterns)
            )
        return self._rewriters[marker, protect]
