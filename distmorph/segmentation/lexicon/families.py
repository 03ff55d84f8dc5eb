"""Group words into families, by the sets of affixes that go together.

Two frames, such as `-ed` and `-ing`, go together if the stems that take one mostly take the other.
A word joins the stem whose other words have frames that go with the word's. The assignment is
repeated a few times, as in EM, with sharper memberships each time.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import kernel
from distmorph.kernels.morph_table import places
from distmorph.kernels.words import Words, offsets_of, positions_of
from distmorph.segmentation.lexicon.candidates import Limits, StemCandidates, list_candidates
from distmorph.segmentation.pooling.features import bits_a_letter

FRAMES = 1000  # the commonest so many are told apart; the next number stands for all others
FEWEST_BITS = 3.7  # that a letter is taken to have
ROUNDS = 5
LEAST_MEMBERSHIP = 0.02


class FamilyWeights(NamedTuple):
    least_at_start: float  # the probability of a cut, for a stem to start there
    least_at_end: float
    shortest_bits: float  # of a stem; a letter of an alphabet has about four
    prior_stems: float  # so that two rare frames do not go together by chance
    cut_support: float  # that a stem has from the model's cuts alone
    length_power: float  # favours long stems
    late_start: float  # weighs a stretch that starts inside the word's stem morphs
    early_end: float  # and one that lacks more than their last letter


class LeftOut(NamedTuple):
    """How many letters of its word's stem morphs each candidate lacks."""

    before: np.ndarray
    after: np.ndarray


class Members(NamedTuple):
    """Stem s has the rows from `offsets[s]` to `offsets[s + 1]`."""

    offsets: np.ndarray
    frames: np.ndarray
    shares: np.ndarray  # how far that word belongs to the stem


@kernel
def _count_pairs(members: Members, pairs: np.ndarray) -> None:
    for stem in range(len(members.offsets) - 1):
        rows = range(members.offsets[stem], members.offsets[stem + 1])
        for first in rows:
            if members.shares[first]:
                for second in rows:
                    pairs[members.frames[first], members.frames[second]] += members.shares[second]


@kernel
def _add_support(
    members: Members, affinity: np.ndarray, stems: np.ndarray, frames: np.ndarray, out: np.ndarray
) -> None:
    for index in range(len(out)):
        if stems[index] >= 0 and frames[index] < FRAMES:
            for row in range(members.offsets[stems[index]], members.offsets[stems[index] + 1]):
                out[index] += members.shares[row] * affinity[frames[index], members.frames[row]]


class Families:
    def __init__(
        self, known: Words, probabilities: np.ndarray, in_stems: np.ndarray, weights: FamilyWeights
    ) -> None:
        """`in_stems` is whether each letter is in a morph whose role is stem."""
        self.weights = weights
        shortest = int(np.ceil(weights.shortest_bits / max(bits_a_letter(known), FEWEST_BITS)))
        self.limits = Limits(weights.least_at_start, weights.least_at_end, shortest)
        candidates = list_candidates(known, probabilities, self.limits)
        self.frame_keys, counts = np.unique(candidates.frame, return_counts=True)
        ranks = np.argsort(np.argsort(-counts, kind="stable"))
        self.frame_numbers = np.append(np.minimum(ranks, FRAMES), FRAMES)
        frames = self._frames_of(candidates)
        self.stem_keys, stems = np.unique(candidates.stem, return_inverse=True)
        rows = np.flatnonzero(frames < FRAMES)
        rows = rows[np.argsort(stems[rows], kind="stable")]
        offsets = offsets_of(np.bincount(stems[rows], minlength=len(self.stem_keys)))
        self.members = Members(offsets, frames[rows], np.ones(len(rows)))
        self.affinity = _affinity(self.members, weights.prior_stems)
        left_out = _stem_letters_left_out(known, candidates, in_stems)
        for turn in range(1, ROUNDS):
            scores = self._score(candidates, left_out, stems.astype(np.int32), frames)
            of_best = scores / scores[_best(candidates, scores)][candidates.word]
            shares = of_best[rows] ** (2 * turn)
            self.members = self.members._replace(shares=shares * (shares >= LEAST_MEMBERSHIP))

    def find_stems(
        self, words: Words, probabilities: np.ndarray, in_stems: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Where the stem of each word's family starts and ends."""
        candidates = list_candidates(words, probabilities, self.limits)
        left_out = _stem_letters_left_out(words, candidates, in_stems)
        stems, frames = places(self.stem_keys, candidates.stem), self._frames_of(candidates)
        best = _best(candidates, self._score(candidates, left_out, stems, frames))
        return candidates.start[best].astype(int), candidates.end[best].astype(int)

    def mark_stems(
        self, words: Words, probabilities: np.ndarray, in_stems: np.ndarray
    ) -> np.ndarray:
        """Whether each letter is in the stem of its word's family."""
        starts, ends = self.find_stems(words, probabilities, in_stems)
        marks = np.zeros(len(probabilities), bool)
        marks[positions_of(words.offsets[:-1] + starts, ends - starts)] = True
        return marks

    def _frames_of(self, candidates: StemCandidates) -> np.ndarray:
        return self.frame_numbers[places(self.frame_keys, candidates.frame)]

    def _score(
        self,
        candidates: StemCandidates,
        left_out: LeftOut,
        stems: np.ndarray,
        frames: np.ndarray,
    ) -> np.ndarray:
        """A stretch that leaves out part of a stem needs the support of other words."""
        weights, lengths = self.weights, (candidates.end - candidates.start).astype(float)
        is_partial = left_out.before + left_out.after > 1
        support = weights.cut_support * candidates.at_edges * np.where(is_partial, 1e-4, 1)
        _add_support(self.members, self.affinity, stems, frames, support)
        scores = support * candidates.uncut * lengths**weights.length_power
        scores *= np.where(left_out.before > 0, weights.late_start, 1)
        return scores * np.where(left_out.after > 1, weights.early_end, 1)


def _stem_letters_left_out(
    words: Words, candidates: StemCandidates, in_stems: np.ndarray
) -> LeftOut:
    totals, firsts = offsets_of(in_stems), words.offsets[candidates.word]
    before = totals[firsts + candidates.start] - totals[firsts]
    after = totals[words.offsets[candidates.word + 1]] - totals[firsts + candidates.end]
    return LeftOut(before, after)


def _affinity(members: Members, prior_stems: float) -> np.ndarray:
    """For two frames, the share of the rarer one's stems that take the other too."""
    pairs = np.zeros((FRAMES, FRAMES))
    _count_pairs(members, pairs)
    stems = np.bincount(members.frames, minlength=FRAMES)
    np.fill_diagonal(pairs, 0)
    return np.maximum(pairs - 1, 0) / (np.minimum.outer(stems, stems) + prior_stems)


def _best(candidates: StemCandidates, scores: np.ndarray) -> np.ndarray:
    """The row of each word's first best candidate."""
    firsts = np.flatnonzero(np.diff(candidates.word, prepend=-1))
    tops = np.flatnonzero(scores == np.maximum.reduceat(scores, firsts)[candidates.word])
    return tops[np.searchsorted(tops, firsts)]
