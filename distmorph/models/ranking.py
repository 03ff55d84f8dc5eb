"""The best few segmentations of each word."""

import numpy as np
import pyarrow as pa

from distmorph.base import DistmorphError
from distmorph.corpus.hyphens import join_pieces, pieces_of
from distmorph.corpus.packing import pack
from distmorph.corpus.strings import lengths_of, spaced, splits_of
from distmorph.kernels.words import MAX_LENGTH, cuts_of, offsets_of
from distmorph.models.abilities import Ranking

MAX_RANKS = 1000


def ranked(decoder: Ranking, alphabet: np.ndarray, words: pa.Array, ranks: int) -> pa.Table:
    """Rows of `word`, `morphs` and `cost`. An empty or overlong word has one, with no cost."""
    if not 1 <= ranks <= MAX_RANKS:
        raise DistmorphError(f"The number of segmentations must be 1 to {MAX_RANKS}, not {ranks}.")
    lengths = lengths_of(words)
    fits = (lengths > 0) & (lengths <= MAX_LENGTH)
    costs, splits = np.full((len(words), ranks), np.inf), np.zeros((len(words), ranks), np.int64)
    costs[:, 0] = np.nan
    if fits.any():
        short = words.filter(fits)
        at_hyphens = join_pieces(short, np.zeros(lengths_of(pieces_of(short)[0]).sum())) > 0
        forced = splits_of(spaced(short, at_hyphens))
        costs[fits], splits[fits] = decoder.ranked(pack(short, alphabet), forced, ranks)
    rows, columns = np.nonzero(~np.isinf(costs))
    repeated = words.take(rows)
    cuts = cuts_of(offsets_of(lengths[rows]), splits[rows, columns])
    cost = pa.array(costs[rows, columns], from_pandas=True)
    return pa.table({"word": repeated, "morphs": spaced(repeated, cuts > 0), "cost": cost})
