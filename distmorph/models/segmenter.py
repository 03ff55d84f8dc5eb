"""A trained model, as programs use it."""

from collections.abc import Iterable
from functools import cached_property, partial
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from distmorph.base import DistmorphError
from distmorph.corpus.hyphens import HYPHENS
from distmorph.corpus.letters import UNKNOWN, Spelled
from distmorph.corpus.output import by_morph, cut
from distmorph.corpus.packing import pack, unpack
from distmorph.corpus.strings import as_words, lengths_of, spaced
from distmorph.models import abilities, roles
from distmorph.models.hierarchy import Hierarchy
from distmorph.models.morphemes import variants_of
from distmorph.models.protocol import Facts
from distmorph.models.ranking import ranked
from distmorph.models.trained import Boundaries, Trained

if TYPE_CHECKING:
    from distmorph.models.texts import TextRewriter

MARKER = "@@ "


class Segmenter:
    """Splits words, seen in training or not. Get one from `distmorph.load`."""

    def __init__(self, trained: Trained) -> None:
        self._trained, self._boundaries = trained, Boundaries(trained)
        self._rewriters: dict[str | None, TextRewriter] = {}

    def segment(self, word: str) -> list[str]:
        """The morphs of a word."""
        return self.segment_all([word])[0]

    def segment_all(self, words: Iterable[str]) -> list[list[str]]:
        """The morphs of each word. Much faster than a call of `segment` for each."""
        return self._analyses(words, labels=False)

    def segment_text(self, text: str, marker: str = MARKER) -> str:
        """The text with a marker at each boundary. Removing the markers gives it back."""
        return self._rewriter(marker)(text)

    def stem_text(self, text: str) -> str:
        """The text with each word replaced by its stem."""
        return self._rewriter(None)(text)

    def probabilities(self, word: str) -> list[float]:
        """The probability of a boundary after each character but the last."""
        return self._probabilities(as_words([word]))[:-1].tolist()

    def nbest(self, word: str, count: int) -> list[tuple[list[str], float | None]]:
        """Up to `count` segmentations with their costs in nats, cheapest first."""
        rows = self._ranked(as_words([word]), count).to_pylist()
        return [(row["morphs"].split(" "), row["cost"]) for row in rows]

    def roles(self, word: str) -> list[tuple[str, str]]:
        """Each morph with its role: `prefix`, `stem`, `suffix` or `hyphen`."""
        words = as_words([word])
        names = self._role_column(words, self._probabilities(words))[0].as_py()
        return list(zip(self.segment(word), names.split(" "), strict=True))

    def morphemes(self, word: str) -> list[str]:
        """A label for each morph but a hyphen. The variants of a morpheme share one."""
        words = as_words([word])
        return self._label_column(words, self._probabilities(words))[0].as_py().split(" ")

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        """The first chain's classes or trees, each with the counts of its `stems` and `suffixes`.

        With `size`, a forest gives its largest subtrees of at most that many words.
        """
        if size or self._can(abilities.Trees):
            return self._hierarchy().paradigms(size)
        return self._able(abilities.Classes)[0].classes(self._boundaries.known, self._text_of)

    def word_probabilities(self, words: Iterable[str]) -> list[float]:
        """The probability that the next token is each of these words, averaged over the chains."""
        chains, strings = self._able(abilities.WordProbabilities), as_words(words)
        if len(strings) == 0:
            return []
        packed = pack(self._spelled(strings).words, self._trained.alphabet)
        found = [chain.word_probabilities(packed, self._facts.shared) for chain in chains]
        return np.mean(found, axis=0).tolist()

    @property
    def _decoders(self) -> list[Any]:
        return self._boundaries.decoders

    def _can(self, ability: type) -> bool:
        return isinstance(self._decoders[0], ability)

    def _able(self, ability: type) -> list[Any]:
        """The decoders, if they have this ability."""
        if not self._can(ability):
            name = self._trained.model.name
            raise DistmorphError(f"The {name} model has no {abilities.NAMES[ability]}.")
        return self._decoders

    def _spelled(self, words: pa.Array) -> Spelled:
        return self._trained.letters.spell(words, self._trained.alphabet)

    def _text_of(self, symbols: np.ndarray) -> str:
        return self._trained.letters.text_of(unpack(self._trained.alphabet, symbols))

    def _hierarchy(self) -> Hierarchy:
        return self._able(abilities.Trees)[0].hierarchy(self._text_of)

    def _probabilities(self, words: pa.Array) -> np.ndarray:
        """The probability of a cut after each code point of the words."""
        spelled = self._spelled(words)
        return spelled.spread(self._boundaries(spelled.words))

    def _ranked(self, words: pa.Array, count: int) -> pa.Table:
        rows, cuts, costs = ranked(self._boundaries, self._spelled(words).words, count)
        repeated = words.take(rows)
        morphs = spaced(repeated, self._spelled(repeated).spread(cuts) > 0)
        cost = pa.array(costs, mask=np.isnan(costs))
        return pa.table({"word": repeated, "morphs": morphs, "cost": cost})

    def _role_column(self, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
        cuts, spelled, trained = probabilities > 0.5, self._spelled(words), self._trained
        kinds = roles.letter_roles(
            self._able(abilities.Roles),
            trained.alphabet,
            spelled.words,
            spelled.gather(cuts),
            by_pieces=trained.model.hyphens != "letters",
        )
        return by_morph(lengths_of(words), cuts, roles.NAMES, spelled.repeat(kinds))

    def _stem_column(self, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
        columns = cut(words, probabilities), self._role_column(words, probabilities)
        stems = [
            "".join(compress(morphs.split(), (x in ("stem", "hyphen") for x in names.split())))
            for morphs, names in zip(*(column.to_pylist() for column in columns), strict=True)
        ]
        return pa.array(stems, words.type)

    def _label_column(self, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
        labels, text_of = self._variants, self._trained.letters.text_of
        lists = (line.split() for line in cut(words, probabilities).to_pylist())
        named = [[x for x in morphs if x not in HYPHENS] or morphs for morphs in lists]
        distinct = list({morph for morphs in named for morph in morphs})
        spelled = zip(distinct, self._spelled(as_words(distinct)).words.to_pylist(), strict=True)
        names = {
            x: x if chr(UNKNOWN) in own else text_of(labels.get(own, own)) for x, own in spelled
        }
        return pa.array([" ".join(map(names.__getitem__, morphs)) for morphs in named], words.type)

    def _stems(self, words: list[str]) -> list[str]:
        strings = as_words(words)
        return self._stem_column(strings, self._probabilities(strings)).to_pylist()

    def _marked(self, marker: str, words: list[str]) -> list[str]:
        return [marker.join(morphs) for morphs in self.segment_all(words)]

    def _rewriter(self, marker: str | None) -> "TextRewriter":
        """With no marker, for stems."""
        from distmorph.models.texts import TextRewriter

        if marker not in self._rewriters:
            if marker is not None and (not marker or "\n" in marker):
                raise DistmorphError("The marker must not be empty, or hold a newline.")
            rewrite = self._stems if marker is None else partial(self._marked, marker)
            self._rewriters[marker] = TextRewriter(
                rewrite, marker if marker and marker.strip() else ""
            )
        return self._rewriters[marker]

    @cached_property
    def _variants(self) -> dict[str, str]:
        known = self._trained.known
        return variants_of(
            [line.split(" ") for line in cut(known, self._boundaries(known)).to_pylist()]
        )

    def _analyses(self, words: Iterable[str], labels: bool) -> list[list[str]]:
        """What a metric scores. One that takes labels gets morphemes, if they suit the model."""
        strings = as_words(words)
        column = self._label_column if labels and self._trained.model.has_variants else cut
        return [x.split(" ") for x in column(strings, self._probabilities(strings)).to_pylist()]

    @cached_property
    def _facts(self) -> Facts:
        return self._trained.model.facts(self._boundaries.known, self._trained.alphabet, 0)
