"""The features of each gap of a word list, which `weights.json` weighs.

A chain hardens a frequent stem or run of affixes into one morph, and cuts the same letters in
rarer words. So a gap's features are the mean votes of all the gaps that share a context with it.
"""

from functools import partial

import numpy as np

from distmorph.kernels.windows import BEGINNING, ENDING, window_keys
from distmorph.kernels.words import Words
from distmorph.segmentation.pooling.alternations import count_alternations
from distmorph.segmentation.pooling.contexts import Contexts
from distmorph.segmentation.pooling.gaps import is_gap, shift
from distmorph.segmentation.pooling.threads import map_on_threads

Features = dict[str, np.ndarray]  # a value for each letter, or one for the whole list
Window = tuple[int, int]  # so many letters before a gap, and after it

WIDE_WINDOWS, NARROW_WINDOWS = ((2, 2), (2, 4), (4, 1)), ((3, 0), (0, 3))
SECOND_PASS_WINDOWS = ((1, 1), (0, 3), BEGINNING)
# The weights were fitted to lists near these ranges, and say nothing of others.
MORPH_BITS = (10.0, 16.0)
AGREEMENT = (0.4, 0.75)
REGULAR_AGREEMENT = (0.76, 0.82)


def first_features(words: Words, votes: np.ndarray) -> Features:
    """`votes` is the share of the draws that cut each gap."""
    near = _means_by_window(words, votes, WIDE_WINDOWS + NARROW_WINDOWS)
    beginning, ending = map_on_threads(partial(_contexts, words), (BEGINNING, ENDING))
    by_ending, gaps, lengths = ending.means(votes), is_gap(words), np.diff(words.offsets)
    after_a_word = (beginning.means(~gaps) > 0) & gaps
    # English stems are words, and Zulu stems are not.
    free = np.float32(_mean_at_cuts(after_a_word, votes))
    is_first = ~shift(np.ones(len(votes), bool), words, -1)
    usually_after_a_word = ending.means(after_a_word, prior=1) ** 2
    next_letters = shift(words.symbols, words, 1, fill=-1)
    of_beginning, of_ending = map_on_threads(
        count_alternations, (beginning, ending), (ending, beginning), (words.symbols, next_letters)
    )
    return {
        **{f"votes in window {window}": np.sqrt(near[window]) for window in WIDE_WINDOWS},
        **{f"votes in window {window}": near[window] for window in NARROW_WINDOWS},
        "votes after this beginning": beginning.means(votes),
        "votes before this ending": by_ending,
        "a word ends one letter later": shift(after_a_word, words, 1),
        "no word ends here, as at most cuts": ~after_a_word * free**2 * (near[2, 2] + by_ending),
        "a word ends here, as usual": (after_a_word & ~is_first) * usually_after_a_word,
        "the beginning alternates": _log(of_beginning),
        "the ending alternates": _log(of_ending),
        "after the first letter": is_first,
        "log of the word's length": np.log(lengths, dtype=np.float32).repeat(lengths),
        **_list_features(words, votes, near[2, 2]),
    }


def second_features(words: Words, probabilities: np.ndarray) -> Features:
    """The features of the second pass, from the probabilities of the first."""
    near = _means_by_window(words, probabilities, SECOND_PASS_WINDOWS)
    in_windows = {f"first pass in window {window}": means for window, means in near.items()}
    cuts_in_word = np.add.reduceat(probabilities, words.offsets[:-1]).repeat(np.diff(words.offsets))
    return in_windows | {"log of the word's other cuts": _log(cuts_in_word - probabilities)}


def _contexts(words: Words, window: Window) -> Contexts:
    return Contexts(window_keys(words, window))


def _means_by_window(
    words: Words, values: np.ndarray, windows: tuple[Window, ...]
) -> dict[Window, np.ndarray]:
    means = map_on_threads(lambda window: _contexts(words, window).means(values), windows)
    return dict(zip(windows, means, strict=True))


def _list_features(words: Words, votes: np.ndarray, votes_nearby: np.ndarray) -> Features:
    """Features of the whole list, which set how finely it is cut."""
    morphs = votes.sum(dtype=float) + len(words.weights)
    # A morph holds about as many bits in any language and script. More means too few cuts.
    bits = np.clip(bits_a_letter(words) * len(votes) / morphs, *MORPH_BITS)
    return {
        "log of a morph's bits": np.log(bits),
        "agreement of similar gaps": np.clip(_mean_at_cuts(votes_nearby, votes), *AGREEMENT),
        "constant": np.ones(()),
    }


def _log(counts: np.ndarray) -> np.ndarray:
    return np.log1p(counts, dtype=np.float32)


def _mean_at_cuts(values: np.ndarray, votes: np.ndarray) -> float:
    return float((values * votes).sum(dtype=float) / (votes.sum(dtype=float) + 1))


def bits_a_letter(words: Words) -> float:
    counts = np.bincount(words.symbols)
    shares = counts[counts > 0] / len(words.symbols)
    return float(-(shares * np.log2(shares)).sum())


def regularity(words: Words, votes: np.ndarray) -> float:
    """0 for any natural list, and up to 1 where the chains cut all similar gaps alike."""
    agreement = _mean_at_cuts(_contexts(words, (2, 2)).means(votes), votes)
    return float(np.interp(agreement, REGULAR_AGREEMENT, (0, 1)))


def mean_votes(features: Features) -> np.ndarray:
    """The votes of similar gaps, with no fitted weights."""
    sides = features["votes after this beginning"] + features["votes before this ending"]
    return (features["votes in window (2, 2)"] ** 2 + sides) / 3
