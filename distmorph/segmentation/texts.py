"""Rewrite running text: with its boundaries marked, as stems, or as search terms."""

from collections.abc import Sequence
from functools import partial

from distmorph.base import DistmorphError
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.columns import fill_column, morph_column, stem_column
from distmorph.segmentation.roles import RoleFinder
from distmorph.segmentation.terms import TermFinder
from distmorph.words.rewriting import TextRewriter
from distmorph.words.tokens import WordFinder

MARKER = "@@ "


def boundary_marker(model: Analyser, marker: str, protect: Sequence[str] = ()) -> TextRewriter:
    if not marker or "\n" in marker:
        raise DistmorphError("The marker must not be empty, or hold a newline.")

    def mark(words: list[str]) -> list[str]:
        return [line.replace(" ", marker) for line in fill_column(morph_column, model, words)]

    finder = WordFinder(model.trained.letters.symbols, protect)
    return TextRewriter(mark, finder, marker if marker.strip() else "")


def stemmer(
    model: Analyser, protect: Sequence[str] = (), find: RoleFinder | None = None
) -> TextRewriter:
    finder = WordFinder(model.trained.letters.symbols, protect)
    return TextRewriter(partial(fill_column, partial(stem_column, find=find), model), finder)


class TermRewriter:
    """Replaces each line by its terms. What a pattern of `protect` matches gives none."""

    def __init__(self, terms: TermFinder, protect: Sequence[str] = ()) -> None:
        self.terms, self.markup = terms, WordFinder(protect=protect).protected

    def rewrite_all(self, texts: list[str]) -> list[str]:
        lines = [text.split("\n") for text in texts]
        plain = [self._without_markup(line) for of_text in lines for line in of_text]
        terms = map(" ".join, self.terms.of_all(plain))
        return ["\n".join(_with_spaces_of(x, next(terms)) for x in of_text) for of_text in lines]

    def _without_markup(self, line: str) -> str:
        return self.markup.sub(" ", line) if self.markup else line

    def take_overlong(self) -> int:
        """An overlong token is a term like any other."""
        return 0


def _with_spaces_of(line: str, terms: str) -> str:
    """A long line comes in blocks, whose terms must not run together."""
    if not line.strip():
        return line
    return line[: len(line) - len(line.lstrip())] + terms + line[len(line.rstrip()) :]
