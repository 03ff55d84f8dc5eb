"""Move the chains of affixes in one range of keys.

Affixes are few, so each shard gets them all, and makes a whole chain's moves on a small lexicon.
"""

import numpy as np

from distmorph.models.nested.lexicon import (
    AFFIXES,
    CACHES,
    INNER,
    SAME_SPLIT,
    Lexicon,
    new_lexicon,
)
from distmorph.models.nested.outer_types import apply_types, live_types
from distmorph.models.nested.sharding.changes import Changes, Reduction, apply_changes, rows_of

IS_AFFIX_CACHE = np.isin(range(len(CACHES)), np.add(AFFIXES, INNER))


def affixes_in(own: Lexicon) -> Changes:
    """As changes to an empty lexicon."""
    prefixes, suffixes = (own.counts[: own.table.size[0], INNER + part] for part in AFFIXES)
    strings, counts, splits = rows_of(own, np.flatnonzero(prefixes | suffixes))
    return Changes(strings, counts * IS_AFFIX_CACHE, np.full_like(splits, SAME_SPLIT))


def affix_lexicon(own: Lexicon, all_affixes: list[Changes]) -> Lexicon:
    """The chains of affixes in this range, with the inner counts of the whole lexicon."""
    chains = live_types(own, AFFIXES)
    room = len(chains["uses"]) + sum(len(affixes.counts) for affixes in all_affixes)
    lexicon = apply_types(new_lexicon(room), chains)
    lexicon.counts[:, INNER:] = lexicon.items[INNER:] = lexicon.types[INNER:] = 0
    copies = [affixes.copy_rows(0, len(affixes.counts)) for affixes in all_affixes]
    return apply_changes(Reduction(lexicon, new_lexicon()), copies).lexicon


def as_changes(moved: Lexicon, old_splits: np.ndarray) -> Lexicon:
    """Leave in the lexicon only its new splits."""
    moved.counts[:] = 0
    splits = moved.splits[: len(old_splits)]
    splits[splits == old_splits] = SAME_SPLIT
    return moved
