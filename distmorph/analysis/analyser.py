"""A trained model as the other layers use it: on Arrow arrays of words, as they are written."""

from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from distmorph.analysis.boundaries import Boundaries
from distmorph.analysis.morphemes import variants_of
from distmorph.analysis.ranking import rank_segmentations
from distmorph.analysis.trained import Trained
from distmorph.base import DistmorphError
from distmorph.models import abilities
from distmorph.models.forest.hierarchy import Hierarchy
from distmorph.models.protocol import Facts
from distmorph.words.hyphens import after_non_joiners
from distmorph.words.letters import Spelled
from distmorph.words.packing import pack, unpack
from distmorph.words.strings import cut_words, insert_spaces


class Analyser:
    def __init__(self, trained: Trained) -> None:
        self.trained, self.boundaries = trained, Boundaries(trained)

    def probabilities(self, words: pa.Array) -> np.ndarray:
        """The probability of a cut after each code point of the words."""
        spelled = self.spell(words)
        return spelled.spread(self.boundaries(spelled.words, _written_cuts(words, spelled)))

    def votes(self, words: pa.Array) -> np.ndarray:
        """The same by the chains alone, before their votes are pooled or corrected."""
        spelled = self.spell(words)
        return spelled.spread(self.boundaries.votes(spelled.words))

    def segment(self, words: pa.Array) -> pa.Array:
        """`morph morph` for each word."""
        return cut_words(words, self.probabilities(words))

    def rank(self, words: pa.Array, count: int) -> pa.Table:
        """Rows of `word`, `morphs` and `cost`: up to `count` for each word, cheapest first."""
        spelled = self.spell(words)
        written = _written_cuts(words, spelled)
        rows, cuts, costs = rank_segmentations(self.boundaries, spelled.words, count, written)
        repeated = words.take(rows)
        morphs = insert_spaces(repeated, self.spell(repeated).spread(cuts) > 0)
        cost = pa.array(costs, mask=np.isnan(costs))
        return pa.table({"word": repeated, "morphs": morphs, "cost": cost})

    def word_probabilities(self, words: pa.Array) -> np.ndarray:
        chains = self.decoders_with(abilities.WordProbabilities)
        if len(words) == 0:
            return np.zeros(0)
        packed = pack(self.spell(words).words, self.trained.alphabet)
        return np.mean([chain.word_probabilities(packed, self._facts) for chain in chains], axis=0)

    def hierarchy(self) -> Hierarchy:
        return self.decoders_with(abilities.Trees)[0].hierarchy(self.text_of)

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        if size or self.can(abilities.Trees):
            return self.hierarchy().paradigms(size)
        return self.decoders_with(abilities.Classes)[0].classes(self.boundaries.known, self.text_of)

    def can(self, ability: type) -> bool:
        """Whether its decoders implement this protocol of `models/abilities.py`."""
        return isinstance(self.boundaries.decoders[0], ability)

    def decoders_with(self, ability: type) -> list[Any]:
        if not self.can(ability):
            name = self.trained.model.name
            raise DistmorphError(f"The {name} model has no {abilities.NAMES[ability]}.")
        return self.boundaries.decoders

    def spell(self, words: pa.Array) -> Spelled:
        return self.trained.letters.spell(words, self.trained.alphabet)

    def text_of(self, symbols: np.ndarray) -> str:
        return self.trained.letters.text_of(unpack(self.trained.alphabet, symbols))

    @cached_property
    def variants(self) -> dict[str, str]:
        """The label of each spelled morph that is a variant of another."""
        known = self.trained.known
        lines = cut_words(known, self.boundaries(known)).to_pylist()
        return variants_of([line.split(" ") for line in lines])

    @cached_property
    def _facts(self) -> Facts:
        return self.trained.model.facts(self.boundaries.known, self.trained.alphabet, 0)


def _written_cuts(words: pa.Array, spelled: Spelled) -> np.ndarray | None:
    """For each letter, whether the spelling itself shows a boundary after it."""
    cuts = after_non_joiners(words)
    return None if cuts is None else spelled.gather(cuts)
