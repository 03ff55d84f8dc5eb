"""The best-match F of SIGMORPHON 2021's paradigm clustering (Wiemerslage and others)."""

from collections import Counter
from collections.abc import Mapping

import numpy as np


def best_match_scores(gold: list[list[str]], labels: Mapping[str, list[str]]) -> dict[str, float]:
    """`labels` has each word's families. Only the gold's words count.

    Families are matched one to one with the gold paradigms, so that they share the most words.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    numbers: dict[str, int] = {}
    shared = Counter(
        (row, numbers.setdefault(label, len(numbers)))
        for row, paradigm in enumerate(gold)
        for word in paradigm
        for label in labels.get(word, [])
    )
    # Each paradigm may also go unmatched, by a column of its own. No weight may be 0.
    weights = {cell: count + 1 for cell, count in shared.items()}
    weights |= {(row, len(numbers) + row): 1 for row in range(len(gold))}
    table = csr_array((list(weights.values()), np.transpose(list(weights))))
    hits = float(table[min_weight_full_bipartite_matching(table, maximize=True)].sum() - len(gold))
    found = sum(len(labels.get(word, [])) for word in set().union(*gold))
    wanted = sum(map(len, gold))
    return {
        "precision": hits / max(found, 1),
        "recall": hits / wanted,
        "f1": 2 * hits / (found + wanted),
    }
