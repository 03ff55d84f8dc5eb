"""Name each morph of a word: prefix, stem, suffix or hyphen."""

import numpy as np
import pyarrow as pa

from distmorph.kernels.words import MAX_LENGTH, offsets_of
from distmorph.models.abilities import Roles
from distmorph.words.hyphens import is_hyphen, pieces_of
from distmorph.words.packing import pack
from distmorph.words.strings import code_points, insert_spaces, lengths_of, splits_of

NAMES = ("prefix", "stem", "suffix", "hyphen")
PREFIX, STEM, SUFFIX, HYPHEN = range(len(NAMES))
CHAINS = 4  # that are asked


def letter_roles(
    decoders: list[Roles], alphabet: np.ndarray, words: pa.Array, cuts: np.ndarray, by_pieces: bool
) -> np.ndarray:
    """The role of each letter, given whether the word is cut after it."""
    if not by_pieces:
        return _piece_roles(decoders, alphabet, words, cuts)
    inside = ~is_hyphen(code_points(words))
    roles = np.full(len(cuts), HYPHEN, np.int8)
    roles[inside] = _piece_roles(decoders, alphabet, pieces_of(words)[0], cuts[inside])
    return roles


def _piece_roles(
    decoders: list[Roles], alphabet: np.ndarray, words: pa.Array, cuts: np.ndarray
) -> np.ndarray:
    """An overlong word is one stem."""
    lengths = lengths_of(words)
    offsets, fits = offsets_of(lengths), (lengths > 0) & (lengths <= MAX_LENGTH)
    starts, ends, inner = np.zeros_like(lengths), lengths.copy(), cuts.copy()
    inner[offsets[1:][lengths > 0] - 1] = False
    if fits.any():
        splits = splits_of(insert_spaces(words, inner).filter(fits))
        packed = pack(words.filter(fits), alphabet)
        found = np.array([decoder.stems(packed, splits) for decoder in decoders[:CHAINS]])
        middle = np.argsort(found[:, 1] - found[:, 0], axis=0, kind="stable")[(len(found) - 1) // 2]
        starts[fits], ends[fits] = found[middle, :, np.arange(len(middle))].T
    runs = np.column_stack([starts, ends - starts, lengths - ends]).ravel()
    return np.tile(np.array([PREFIX, STEM, SUFFIX], np.int8), len(lengths)).repeat(runs)
