"""A trained model as the other layers use it: on Arrow arrays of words, as they are written."""

from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pyarrow as pa

from distmorph.base import DistmorphError, log
from distmorph.models.decoder_abilities import (
    ABILITY_NAMES,
    Classes,
    Roles,
    Trees,
    WordProbabilities,
)
from distmorph.models.forest.hierarchy import Hierarchy
from distmorph.models.protocol import CorpusInfo
from distmorph.segmentation.boundaries import Boundaries
from distmorph.segmentation.granularity import odds_factor, scale_odds
from distmorph.segmentation.lexicon.capitals import SmallSpellings, may_have_lost_letters
from distmorph.segmentation.lexicon.families import Families, FamilyWeights
from distmorph.segmentation.lexicon.morph_roles import PREFIX, STEM, MorphRoles
from distmorph.segmentation.lexicon.morphemes import variants_of
from distmorph.segmentation.pooling.features import bits_a_letter
from distmorph.segmentation.ranking import rank_segmentations
from distmorph.segmentation.roles import RoleFinder, letter_roles, roles_by_chains
from distmorph.segmentation.single_words import WordSplitter
from distmorph.segmentation.trained import Trained
from distmorph.words.hyphens import after_non_joiners
from distmorph.words.letters import Letters, Spelled
from distmorph.words.packing import pack, unpack
from distmorph.words.strings import STRING, as_words, cut_words, insert_spaces, lengths_of

COMMON_LETTERS = 30  # at the start of an alphabet, which is in order of use
# A program that cuts this many words one by one gets a table of the known words, up to so many.
MISSES_BEFORE_TABLE, MOST_IN_TABLE = 100, 200_000


class Analyser:
    """Does the work of a `Segmenter`, for many words at once."""

    def __init__(self, trained: Trained) -> None:
        self.trained, self.boundaries = trained, Boundaries(trained)
        self.odds_factor = 1.0
        self._seen_words: dict[str, str] = {}
        self._misses = 0

    def at(self, granularity: float) -> Self:
        """The same model, cutting more or less finely."""
        if self.trained.draws == 1 and self.trained.follows_chains:
            log.warning("This model is sure of every cut, so the granularity changes nothing.")
        other = type(self)(self.trained)
        other.boundaries, other.odds_factor = self.boundaries, odds_factor(granularity)
        return other

    def with_labels(self, learned: Trained) -> Self:
        """`learned` differs only in what it learned from labels, so the learner is shared."""
        other = type(self)(learned)
        other.boundaries.learner = self.boundaries.learner
        return other

    def probabilities(self, words: pa.Array) -> np.ndarray:
        """The probability of a cut after each code point of the words."""
        spelled = self.spell(words)
        by_letter = self.boundaries(spelled.words, written_cuts(words, spelled))
        probabilities = spelled.spread(scale_odds(by_letter, self.odds_factor))
        if not self.trained.model.clusters:  # it works on code points, and may cut inside a letter
            clusters = Letters().learn(words)
            probabilities = probabilities * clusters.spread(
                np.ones(lengths_of(clusters.words).sum())
            )
        return probabilities

    def roles(
        self, words: pa.Array, probabilities: np.ndarray, find: RoleFinder | None = None
    ) -> np.ndarray:
        """The role of the morph that each code point is in."""
        spelled, by_pieces = self.spell(words), self.trained.model.hyphens != "letters"
        cuts = spelled.gather(probabilities > 0.5)
        split = self.boundaries.split_clitics(spelled.words)
        parts = split.parts if split else spelled.words
        roles = letter_roles(find or self._find_roles, parts, cuts, by_pieces)
        if split:
            roles[split.in_clitic] = PREFIX
        return spelled.repeat(roles)

    def votes(self, words: pa.Array) -> np.ndarray:
        """The share of the chains' draws that cut after each code point, before any pooling."""
        spelled = self.spell(words)
        return spelled.spread(self.boundaries.votes(spelled.words))

    def segment(self, words: pa.Array) -> pa.Array:
        """`morph morph` for each word."""
        return cut_words(words, self.probabilities(words))

    def segment_word(self, word: str) -> list[str]:
        morphs = None
        if isinstance(word, str):
            if line := self._seen_words.get(word):
                return line.split(" ")
            morphs = self._splitter(word, self.odds_factor, self._seen_words)
            self._misses += 1
            if self._misses == MISSES_BEFORE_TABLE:
                self._seen_words = self._segment_known_words()
        return morphs or self.segment(as_words([word]))[0].as_py().split(" ")

    def rank(self, words: pa.Array, count: int) -> pa.Table:
        """Rows of `word`, `morphs` and `cost`: up to `count` for each word, cheapest first."""
        spelled = self.spell(words)
        written = written_cuts(words, spelled)
        rows, cuts, costs = rank_segmentations(
            self.boundaries, spelled.words, count, written, self.odds_factor
        )
        repeated = words.take(rows)
        morphs = insert_spaces(repeated, self.spell(repeated).spread(cuts) > 0)
        cost = pa.array(costs, mask=np.isnan(costs))
        return pa.table({"word": repeated, "morphs": morphs, "cost": cost})

    def word_probabilities(self, words: pa.Array) -> np.ndarray:
        chains = self.decoders_with(WordProbabilities)
        if len(words) == 0:
            return np.zeros(0)
        packed = pack(self.spell(words).words, self.trained.alphabet)
        return np.mean([chain.word_probabilities(packed, self._corpus) for chain in chains], axis=0)

    def hierarchy(self) -> Hierarchy:
        return self.decoders_with(Trees)[0].hierarchy(self.text_of)

    def subtrees(self) -> Hierarchy:
        """The hierarchy, with a warning if the branches inside its trees are random."""
        trees = self.hierarchy()
        if not trees.has_shape:
            log.warning(
                "This model learned which words share a tree, and the branches inside one are "
                "random. For branches that mean something, train with model.score=paper."
            )
        return trees

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        if size:
            return self.subtrees().paradigms(size)
        if self.can(Trees):
            return self.hierarchy().paradigms()
        return self.decoders_with(Classes)[0].classes(self.boundaries.known, self.text_of)

    def can(self, ability: type) -> bool:
        """Whether its decoders implement this protocol of `models/decoder_abilities.py`."""
        return isinstance(self.boundaries.decoders[0], ability)

    def decoders_with(self, ability: type) -> list[Any]:
        if not self.can(ability):
            name = self.trained.model.name
            raise DistmorphError(f"The {name} model has no {ABILITY_NAMES[ability]}.")
        return self.boundaries.decoders

    def spell(self, words: pa.Array) -> Spelled:
        """Encode the words with one code point for each letter, as the models see them."""
        return self.trained.letters.spell(words, self.trained.alphabet)

    def known_words(self, most: int | None = None) -> list[str]:
        return list(map(self.trained.letters.text_of, self.trained.known[:most].to_pylist()))

    def text_of(self, symbols: np.ndarray) -> str:
        return self.trained.letters.text_of(unpack(self.trained.alphabet, symbols))

    @cached_property
    def variants(self) -> dict[str, str]:
        """The label of each spelled morph that is a variant of another."""
        lines = cut_words(self.trained.known, self._known_probabilities).to_pylist()
        return variants_of([line.split(" ") for line in lines])

    @cached_property
    def morph_roles(self) -> MorphRoles:
        segmented = cut_words(self.trained.known, self._known_probabilities)
        return MorphRoles(segmented, self.bits_a_letter, self.trained.lexicon_weights["roles"])

    @cached_property
    def families(self) -> Families:
        probabilities = self._known_probabilities
        roles = self.morph_roles(cut_words(self.trained.known, probabilities))
        weights = FamilyWeights(**self.trained.lexicon_weights["families"])
        return Families(self.boundaries.known, probabilities, roles == STEM, weights)

    @cached_property
    def bits_a_letter(self) -> float:
        return bits_a_letter(self.boundaries.known)

    @property
    def is_turkic(self) -> bool:
        """Whether the capitals of `i` and `ı` are `İ` and `I`."""
        common = self.trained.alphabet[:COMMON_LETTERS]
        return self.trained.letters.case == "fold-turkic" or ord("ı") in common

    def as_in_small_letters(self, words: pa.Array) -> pa.Array:
        """The words with what capitals lose restored, so that `STRASSEN` joins `Straßen`."""
        letters = self.trained.letters
        if not letters.reads_variants or letters.case == "keep":
            return words
        listed = words.to_pylist()
        restored = [self._spellings.restore(x) if may_have_lost_letters(x) else x for x in listed]
        return words if restored == listed else pa.array(restored, words.type)

    def _segment_known_words(self) -> dict[str, str]:
        words = self.known_words(MOST_IN_TABLE)
        return dict(zip(words, self.segment(pa.array(words, STRING)).to_pylist(), strict=True))

    @cached_property
    def _spellings(self) -> SmallSpellings:
        return SmallSpellings(self.known_words())

    @property
    def _known_probabilities(self) -> np.ndarray:
        return scale_odds(self.boundaries(self.trained.known), self.odds_factor)

    @cached_property
    def _find_roles(self) -> RoleFinder:
        """Pooled cuts are no one chain's, so the chains cannot say which morph is the stem."""
        if not self.trained.follows_chains:
            return self.morph_roles
        return partial(roles_by_chains, self.decoders_with(Roles), self.trained.alphabet)

    @cached_property
    def _splitter(self) -> WordSplitter:
        return WordSplitter(self.boundaries)

    @cached_property
    def _corpus(self) -> CorpusInfo:
        return self.trained.model.corpus_info(self.boundaries.known, self.trained.alphabet, 0)


def written_cuts(words: pa.Array, spelled: Spelled) -> np.ndarray | None:
    """For each letter, whether the spelling itself shows a boundary after it."""
    cuts = after_non_joiners(words)
    return None if cuts is None else spelled.gather(cuts)
