"""Hyphens are forced boundaries: a hyphen is a morph, and the pieces around it are words."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.words.strings import code_points, lengths_of

NON_JOINER = "\u200c"
HYPHENS = "-\u2010\u2011"


def pieces_of(words: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """The non-empty pieces between hyphens, and the word that each comes from."""
    for hyphen in HYPHENS[1:]:
        words = pc.replace_substring(words, hyphen, "-")
    lists = pc.split_pattern(words, "-")
    pieces = lists.flatten()
    filled = lengths_of(pieces) > 0
    return pieces.filter(filled), pc.list_parent_indices(lists).to_numpy()[filled]


def hyphens_of(words: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """Every hyphen, and the word that it comes from."""
    counts = [pc.count_substring(words, hyphen).to_numpy() for hyphen in HYPHENS]
    kinds = np.repeat(np.arange(len(HYPHENS)), [count.sum() for count in counts])
    parents = np.concatenate([np.repeat(np.arange(len(words)), count) for count in counts])
    return pa.array(list(HYPHENS), words.type).take(kinds), parents


def is_hyphen(letters: np.ndarray) -> np.ndarray:
    return np.isin(letters, [ord(hyphen) for hyphen in HYPHENS])


def join_pieces(words: pa.Array, piece_probabilities: np.ndarray) -> np.ndarray:
    """The probability of a cut after each letter of the words, from that of their pieces."""
    hyphens = is_hyphen(code_points(words))
    probabilities = np.ones(len(hyphens))
    probabilities[~hyphens] = piece_probabilities
    probabilities[:-1][hyphens[1:]] = 1
    lengths = lengths_of(words)
    probabilities[np.cumsum(lengths)[lengths > 0] - 1] = 0
    return probabilities


def after_non_joiners(words: pa.Array) -> np.ndarray | None:
    """Whether each code point is a zero-width non-joiner inside a word in Arabic script, if any is.

    Persian writes one between morphs. Indic scripts use it inside them, to choose a letter's shape.
    """
    if not pc.any(pc.match_substring(words, NON_JOINER)).as_py():
        return None
    is_arabic = pc.match_substring_regex(words, r"\p{Arabic}").to_numpy(zero_copy_only=False)
    lengths, is_non_joiner = lengths_of(words), code_points(words) == ord(NON_JOINER)
    is_cut = is_non_joiner & is_arabic.repeat(lengths)
    is_cut[:-1] &= ~is_non_joiner[1:]
    ends = np.cumsum(lengths)[lengths > 0]
    is_cut[ends - 1] = is_cut[ends - lengths[lengths > 0]] = False
    return is_cut
