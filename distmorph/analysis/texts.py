"""Segment running text, and leave all else in it as it is."""

from collections.abc import Callable
from functools import partial

import regex

from distmorph.analysis.analyser import Analyser
from distmorph.analysis.columns import fill_column, morph_column, stem_column
from distmorph.base import DistmorphError
from distmorph.formats.corpora.running_text import JOINERS
from distmorph.kernels.words import MAX_LENGTH

MOST_REMEMBERED = 1_000_000
# A run of text starts with what is not a word, and then they alternate.
WORD = regex.compile(
    rf"((?<![\p{{L}}\p{{N}}])\p{{N}}*\p{{L}}[\p{{L}}\p{{M}}\p{{N}}]*"
    rf"(?:[{JOINERS}][\p{{L}}\p{{M}}\p{{N}}]+)*)"
)
ADDRESS = regex.compile(r"://|^www\.|\w@\w+\.\w")


class TextRewriter:
    """Replaces each word. It remembers the runs between spaces, so time follows their types."""

    def __init__(self, rewrite: Callable[[list[str]], list[str]], marker: str = "") -> None:
        """If removing `marker` undoes `rewrite`, it will also undo this."""
        self.rewrite, self.marker, self.overlong = rewrite, marker, 0
        self._runs, self._words = dict[str, str](), dict[str, str]()

    def __call__(self, text: str) -> str:
        # A marker that is in the text already gets one inside it, and so survives the removal.
        marker, escaped = self.marker, text
        if marker:
            escaped = text.replace(marker, marker[0] + marker + marker[1:])
        runs = escaped.replace("\n", " \n ").split(" ")
        if len(self._runs) > MOST_REMEMBERED:
            self._runs, self._words = {}, {}
        self._learn([run for run in set(runs) if run not in self._runs])
        result = " ".join(map(self._runs.__getitem__, runs)).replace(" \n ", "\n")
        if marker and result.replace(marker, "") != text:
            raise DistmorphError(
                f"The text holds {marker!r} itself, so removing that marker would not give it "
                "back. Choose another."
            )
        return result

    def _learn(self, runs: list[str]) -> None:
        split = [self._split(run) for run in runs]
        new = list({word for parts in split for word in parts[1::2] if word not in self._words})
        self._words.update(zip(new, self.rewrite(new), strict=True))
        for run, parts in zip(runs, split, strict=True):
            parts[1::2] = map(self._words.__getitem__, parts[1::2])
            self._runs[run] = "".join(parts)

    def _split(self, run: str) -> list[str]:
        if len(run) <= MAX_LENGTH:
            if run.isalpha():
                return ["", run]
            return [run] if ADDRESS.search(run) else WORD.split(run)
        parts = [""]
        for piece in regex.split(r"(\s+)", run):  # there may be tabs between its tokens
            is_long = len(piece) > MAX_LENGTH
            self.overlong += is_long and not piece.isspace()
            first, *rest = [piece] if is_long else self._split(piece)
            parts[-1] += first
            parts += rest + [""] * (len(rest) % 2)
        return parts


def boundary_marker(model: Analyser, marker: str) -> TextRewriter:
    if not marker or "\n" in marker:
        raise DistmorphError("The marker must not be empty, or hold a newline.")

    def mark(words: list[str]) -> list[str]:
        return [line.replace(" ", marker) for line in fill_column(morph_column, model, words)]

    return TextRewriter(mark, marker if marker.strip() else "")


def stemmer(model: Analyser) -> TextRewriter:
    return TextRewriter(partial(fill_column, stem_column, model))
