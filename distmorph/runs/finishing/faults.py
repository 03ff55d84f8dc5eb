"""Notice the ways in which the chains of a run can go wrong."""

from statistics import fmean

import numpy as np

from distmorph.kernels.words import Words

TOO_MANY_CUTS = 0.75  # of all gaps
SHORT_WORDS = 4  # letters on average: in such a script, a letter is often a morph
COMMON_EDGE = 0.01  # the share of the words that start with a letter, or end with it
FEWEST_EDGE_LETTERS = 8  # fewer common ones could all be true affixes, such as final vowels
# The shares of the common ones that are cut off, at both edges together. Sound runs reach 0.6.
TOO_MANY_EDGE_LETTERS = 0.9
FEWEST_WORDS = 300

ADVICE = "train again with settings nearer to the defaults"


def find_fault(words: Words, cuts: list[np.ndarray]) -> str:
    """A warning, or else nothing. `cuts` has an entry for each chain and letter."""
    letters, count = len(words.symbols), len(words.weights)
    if letters <= SHORT_WORDS * count:
        return ""
    if fmean(map(np.count_nonzero, cuts)) > TOO_MANY_CUTS * (letters - count):
        return (
            "The chains cut most words into single letters. Unless letters are this language's "
            f"morphs, {ADVICE}."
        )
    if edge_letters_cut(words, cuts) > TOO_MANY_EDGE_LETTERS:
        return (
            "The chains cut off a word's first or last letter, whatever letter it is, as in "
            "l·ipa·s. They have probably taken the edges of the roots for affixes. "
            f"If so, {ADVICE}, or with a higher model.affix_cost."
        )
    return ""


def edge_letters_cut(words: Words, cuts: list[np.ndarray]) -> float:
    """The share of an edge's common letters that are mostly cut off, summed over both edges.

    True affixes are a few letters, while the roots' edges are nearly all of them.
    """
    is_long = np.diff(words.offsets) > 2
    firsts, lasts = words.offsets[:-1][is_long], words.offsets[1:][is_long] - 1
    if len(firsts) < FEWEST_WORDS:
        return 0.0
    shares = 0.0
    for letters, gaps in (firsts, firsts), (lasts, lasts - 1):
        uses = np.bincount(words.symbols[letters])
        cut_off = np.bincount(words.symbols[letters], np.mean([x[gaps] for x in cuts], axis=0))
        is_common = uses >= COMMON_EDGE * len(letters)
        if is_common.sum() >= FEWEST_EDGE_LETTERS:
            shares += float(np.mean(2 * cut_off[is_common] > uses[is_common]))
    return shares
