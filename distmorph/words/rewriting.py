"""Replace the words of running text, and leave all else in it as it is."""

import re
from collections.abc import Callable
from itertools import chain, pairwise
from typing import Protocol

from distmorph.base import DistmorphError
from distmorph.kernels.words import MAX_LENGTH
from distmorph.words.long_texts import RunReplacer
from distmorph.words.tokens import ADDRESS, WordFinder

MOST_REMEMBERED = 1_000_000
FINAL_SIGNS = ".,;!?"
LONG_TEXT = 100_000  # characters


class Rewriter(Protocol):
    def rewrite_all(self, texts: list[str]) -> list[str]: ...

    def take_overlong(self) -> int: ...


class TextRewriter:
    """Replaces each word. It remembers the runs between spaces, so time follows their types."""

    def __init__(
        self, rewrite: Callable[[list[str]], list[str]], finder: WordFinder, marker: str = ""
    ) -> None:
        """`marker` is what `rewrite` inserts, if removing it must give the text back."""
        self.rewrite, self.finder, self.marker, self.overlong = rewrite, finder, marker, 0
        self._runs, self._words = dict[str, str](), dict[str, str]()
        self._long = RunReplacer(self._rewrite_runs)

    def __call__(self, text: str) -> str:
        return self.rewrite_all([text])[0]

    def rewrite_all(self, texts: list[str]) -> list[str]:
        """The new words of all the texts go to the model together."""
        split = [self._set_protected_apart(self._escape(text)) for text in texts]
        if len(self._runs) + len(self._long.keys) > MOST_REMEMBERED:
            self._runs, self._words, self._long = {}, {}, RunReplacer(self._rewrite_runs)
        if len(split) == 1 and len(split[0]) == 1 and len(split[0][0]) > LONG_TEXT:
            results = [self._long(split[0][0])]
        else:
            results = self._rewrite_parts(split)
        may_clash = self.marker and any(self.marker[0] in text for text in texts)
        if may_clash and [result.replace(self.marker, "") for result in results] != texts:
            raise DistmorphError(
                f"The text holds {self.marker!r} itself, so removing that marker would not give it "
                "back. Choose another."
            )
        return results

    def take_overlong(self) -> int:
        """How many overlong tokens were passed through whole since the last call."""
        count, self.overlong = self.overlong, 0
        return count

    def _rewrite_parts(self, split: list[list[str]]) -> list[str]:
        runs = [[_runs_of(part) for part in parts[::2]] for parts in split]
        new = [run for run in set[str]().union(*chain.from_iterable(runs)) if run not in self._runs]
        self._runs.update(zip(new, self._rewrite_runs(new), strict=True))
        for parts, runs_by_part in zip(split, runs, strict=True):
            rewritten = (" ".join(map(self._runs.__getitem__, part)) for part in runs_by_part)
            parts[::2] = (part.replace(" \n ", "\n") for part in rewritten)
        return list(map("".join, split))

    def _escape(self, text: str) -> str:
        """A marker that is in the text already gets one inside it, and so survives the removal."""
        marker = self.marker
        if not marker or marker[0] not in text:  # one character is found far faster
            return text
        return text.replace(marker, marker[0] + marker + marker[1:])

    def _set_protected_apart(self, text: str) -> list[str]:
        """Free and protected stretches in turn."""
        matches = self.finder.protected.finditer(text) if self.finder.protected else ()
        edges = [edge for match in matches for edge in match.span()]
        return [text[start:end] for start, end in pairwise([0, *edges, len(text)])]

    def _rewrite_runs(self, runs: list[str]) -> list[str]:
        split = [self._split(run) for run in runs]
        new = list({word for parts in split for word in parts[1::2] if word not in self._words})
        self._words.update(zip(new, self.rewrite(new), strict=True))
        for parts in split:
            parts[1::2] = map(self._words.__getitem__, parts[1::2])
        return list(map("".join, split))

    def _split(self, run: str) -> list[str]:
        """What is kept and what is a word, in turn."""
        if len(run) <= MAX_LENGTH:
            if run.isalpha():
                return ["", run]
            word, sign = run[:-1], run[-1:]
            ends_in_sign = sign in FINAL_SIGNS and sign not in self.finder.signs
            if word.isalpha() and ends_in_sign and run != "www.":
                return ["", word, sign]  # only quicker than the pattern
            return [run] if ADDRESS.search(run) else self.finder.split(run)
        parts = [""]
        for piece in re.split(r"([\s\u1361\u1362\u200b]+)", run):  # other spaces than ours
            is_long = len(piece) > MAX_LENGTH
            self.overlong += is_long and not piece.isspace()
            first, *rest = [piece] if is_long else self._split(piece)
            parts[-1] += first
            parts += rest + [""] * (len(rest) % 2)
        return parts


def _runs_of(text: str) -> list[str]:
    return text.replace("\n", " \n ").split(" ")
