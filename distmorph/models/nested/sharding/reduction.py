"""Apply the shards' changes to one range of the lexicon."""

from typing import NamedTuple

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import (
    can_take_a_word,
    has_room,
    intern_by_key,
    run_growing,
    spelling_of,
)
from distmorph.kernels.words import pop_cut
from distmorph.models.nested.lexicon import (
    INNER,
    SAME_SPLIT,
    Lexicon,
    change_type,
    count,
    prefetch_upcoming,
)
from distmorph.models.nested.sharding.changes import (
    ChangeLog,
    Changes,
    can_take_a_move,
    log_has_room,
    note_change,
)


class Reduction(NamedTuple):
    """A shard's range of the lexicon, and what its changes mean for morphs of any range."""

    lexicon: Lexicon
    morphs: ChangeLog

    def grow(self) -> "Reduction":
        lexicon, morphs = self
        return Reduction(
            lexicon if can_take_a_word(lexicon.table) else lexicon.grow(),
            morphs if can_take_a_move(morphs) else morphs.grow(),
        )


@inline
def _count_morphs(reduction: Reduction, part: int, entry: int, split: int, change: int) -> None:
    """As `lexicon.count_morphs`. The morphs of a type that has several may be in any range."""
    lexicon, morphs = reduction
    spelling = spelling_of(lexicon.table, entry)
    if split == 1 << len(spelling):
        count(lexicon, INNER + part, entry, change)
        return
    start = 0
    while split:
        end, split = pop_cut(split)
        note_change(morphs, spelling[start:end], INNER + part, change, SAME_SPLIT)
        start = end


@kernel
def _apply(reduction: Reduction, changes: Changes, done: int) -> int:
    (lexicon, morphs), (rows, symbols) = reduction, changes
    while done < len(rows) and has_room(lexicon.table) and log_has_room(morphs):
        prefetch_upcoming(lexicon, rows["key"], done)
        row = rows[done]
        entry = intern_by_key(lexicon.table, row.key, symbols[row.start : row.start + row.length])
        if row.cache >= INNER:
            count(lexicon, row.cache, entry, row.uses)
        else:
            lost, gained = change_type(lexicon, row.cache, entry, row.uses, row.split)
            _count_morphs(reduction, row.cache, entry, lost, -1)
            _count_morphs(reduction, row.cache, entry, gained, 1)
        done += 1
    return done


def apply_changes(reduction: Reduction, all_changes: list[Changes]) -> Reduction:
    """Where several give a type a split, the last one wins."""
    for changes in all_changes:
        reduction = run_growing(_apply, len(changes.rows), reduction, changes)
    return reduction
