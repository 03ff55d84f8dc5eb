"""Guess the forms that a word list lacks, so that a dictionary covers more queries.

A frame is what stands before and after a stem. A stem gets the frames that go with its own.
"""

from collections import Counter
from collections.abc import Mapping

import numpy as np

FRAMES = 500  # the commonest so many are used
STEMS_A_BATCH = 5000
LEAST_PROBABILITY = 0.005


def likely_forms(families: Mapping[str, str], most: int) -> list[str]:
    """From each known word's stem, up to so many words that are not among them."""
    from scipy.sparse import csr_array

    parts = [word.partition(stem) for word, stem in families.items() if stem in word]
    frames = [frame for frame, _ in Counter((a, b) for a, _, b in parts).most_common(FRAMES)]
    stems = list(dict.fromkeys(stem for _, stem, _ in parts))
    columns, rows = ({item: i for i, item in enumerate(items)} for items in (frames, stems))
    cells = [(rows[stem], columns[a, b]) for a, stem, b in parts if (a, b) in columns]
    if not cells:
        return []
    takes = csr_array((np.ones(len(cells)), np.transpose(cells)), (len(stems), len(frames)))
    together = (takes.T @ takes).toarray()
    follows = together / together.diagonal()[:, None]  # the probability of a column, given a row
    found = []
    for first in range(0, len(stems), STEMS_A_BATCH):
        batch = takes[first : first + STEMS_A_BATCH]
        scores = (batch @ follows) * (batch.toarray() == 0)
        row, column = np.nonzero(scores > LEAST_PROBABILITY)
        found.append((scores[row, column], first + row, column))
    scores, row, column = map(np.concatenate, zip(*found, strict=True))
    best = np.argsort(-scores, kind="stable")[:most]
    return [stems[i].join(frames[j]) for i, j in zip(row[best], column[best], strict=True)]
