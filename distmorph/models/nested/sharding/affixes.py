"""Move the chains of affixes in one range of keys.

Affixes are few, so each shard gets them all, and makes a whole chain's moves on a small lexicon.
"""

import numpy as np

from distmorph.models.nested.lexicon import AFFIXES, INNER, Lexicon, live_entries, new_lexicon
from distmorph.models.nested.outer_types import apply_types, live_types
from distmorph.models.nested.sharding.changes import (
    ChangeLog,
    Outbox,
    new_log,
    note_entries,
    outbox_of,
)
from distmorph.models.nested.sharding.reduction import Reduction, apply_changes


def affixes_in(own: Lexicon) -> Outbox:
    """As changes to an empty lexicon, which has one range."""
    caches = [INNER + part for part in AFFIXES]
    log = new_log(room=own.types[caches].sum())
    for cache in caches:
        log = note_entries(log, own, cache, live_entries(own, cache))
    return outbox_of(log, ranges=1)


def affix_lexicon(own: Lexicon, all_affixes: list[Outbox]) -> Lexicon:
    """The chains of affixes in this range, with the inner counts of the whole lexicon."""
    chains, changes = live_types(own, AFFIXES), [each.for_range(0) for each in all_affixes]
    room = len(chains["uses"]) + sum(len(each.rows) for each in changes)
    lexicon = apply_types(new_lexicon(room), chains)
    lexicon.counts[:, INNER:] = lexicon.items[INNER:] = lexicon.types[INNER:] = 0
    return apply_changes(Reduction(lexicon, new_log()), changes).lexicon


def note_new_splits(log: ChangeLog, moved: Lexicon, old_splits: np.ndarray) -> ChangeLog:
    """This clears the lexicon's counts, so that only splits are noted."""
    moved.counts[:] = 0
    is_changed = moved.splits[: len(old_splits)] != old_splits
    for part in AFFIXES:
        log = note_entries(log, moved, part, np.flatnonzero(is_changed[:, part]))
    return log
