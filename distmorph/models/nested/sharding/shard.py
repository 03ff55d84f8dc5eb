"""One shard: some of the words, and one range of the lexicon's keys.

Between two merges it redraws words against a snapshot of all the ranges. A merge has three steps:

1. Each shard takes the changes to the outer types of its range. The last shard's split wins.
2. That changes the counts of morphs in any range. Each shard takes those of its own.
3. Each shard's range, with its statistics, becomes its part of the next snapshot.
"""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.generator import random_order
from distmorph.kernels.morph_table import run_growing, strings_at
from distmorph.kernels.words import Words, take_words
from distmorph.models.nested.joint import Statistics, add_statistics, statistics_of
from distmorph.models.nested.lexicon import PARTS, STEM, compact, live_entries, new_lexicon
from distmorph.models.nested.root_letters import own_kinds
from distmorph.models.nested.settings import NestedSettings
from distmorph.models.nested.sharding import affixes, snapshot
from distmorph.models.nested.sharding.changes import (
    ROWS,
    ChangeLog,
    Outbox,
    new_log,
    note_entries,
    outbox_of,
)
from distmorph.models.nested.sharding.excerpt import alphabetical_order
from distmorph.models.nested.sharding.moves import (
    ShardState,
    new_shard_state,
    redraw_words,
    resplit_stems,
)
from distmorph.models.nested.sharding.reduction import Reduction, apply_changes
from distmorph.models.nested.state import NestedState
from distmorph.models.nested.type_moves import (
    SHARED,
    movable_types,
    resplit_shared_types,
    split_and_merge_morphs,
)
from distmorph.models.protocol import CorpusInfo


class Published(NamedTuple):
    """What a shard gives all shards at the end of a merge."""

    range: snapshot.Range
    items: np.ndarray
    types: np.ndarray
    affixes: Outbox
    statistics: Statistics | None  # only between two sweeps
    refit_seed: int


class NestedShard(NestedState):
    def __init__(
        self,
        settings: NestedSettings,
        words: Words,
        corpus: CorpusInfo,
        saved: Arrays | None,
        index: int,
        shards: int,
    ) -> None:
        super().__init__(settings, words, corpus, saved)
        self.index, self.shards = index, shards
        self.is_new, self.is_between_sweeps = saved is None, True
        # Its words are its first changes. Their morphs are counted when those are applied.
        log = new_log(room=len(self.stems))
        for part in range(PARTS):
            log = note_entries(log, self.lexicon, part, live_entries(self.lexicon, part))
        self.unsent = outbox_of(log, shards)
        self.lexicon = new_lexicon(room=len(self.stems))
        self.room_for_changes = len(self.stems)
        self.free = self.free[alphabetical_order(take_words(words, self.free))]

    def sweep_portion(self, beta: float, rng: np.ndarray, portion: int, portions: int) -> None:
        masses = self._start_moves(beta, self.snapshot.items[STEM], rng)
        if portion == 0:
            self.portions = np.array_split(random_order(len(self.free), rng), portions)
        # No move sees another, so their order does not matter to the result.
        order = self.free[np.sort(self.portions[portion])]
        state = new_shard_state(self.snapshot, masses, self.lattice, self.room_for_changes)
        state = run_growing(redraw_words, len(order), state, self.words, self.stems, order, rng)
        self.is_between_sweeps = portion == portions - 1
        log = self._move_types(state, rng) if self.is_between_sweeps else state.changes
        self.room_for_changes = int(1.5 * log.used[ROWS])
        self.unsent = outbox_of(log, self.shards)

    def changes(self) -> Outbox:
        outbox, self.unsent = self.unsent, outbox_of(new_log(), self.shards)
        return outbox

    def reduce(self, step: int, messages: list[Outbox]) -> Outbox | Published:
        changes = [outbox.for_range(self.index) for outbox in messages]
        room = sum(len(each.rows) for each in changes) if step == 0 else 0
        self.lexicon, morphs = apply_changes(Reduction(self.lexicon, new_log(room)), changes)
        return outbox_of(morphs, self.shards) if step == 0 else self._publish()

    def merge(self, messages: list[Published]) -> None:
        self.published = messages  # the snapshot has only their addresses
        items = np.sum([message.items for message in messages], axis=0)
        types = np.sum([message.types for message in messages], axis=0)
        self.snapshot = snapshot.snapshot_of([message.range for message in messages], items, types)
        self.refit_seed = messages[0].refit_seed  # so that all shards draw alike
        if self.is_new:
            self._start_parameters(self._count_statistics())
            self.is_new = False

    def splits(self) -> np.ndarray:
        splits = np.empty(len(self.stems), np.int64)
        snapshot.read_splits(self.snapshot, self.words, self.stems, splits)
        return splits

    def _move_types(self, state: ShardState, rng: np.ndarray) -> ChangeLog:
        """Move the types of this shard's range. Returns all its changes."""
        own, pinned = self.lexicon, self.pinning.keys
        entries = movable_types(own, STEM, SHARED, pinned)
        stems = strings_at(own.table, entries)._replace(weights=own.splits[entries, STEM])
        stems = take_words(stems, alphabetical_order(stems))
        state = run_growing(resplit_stems, len(entries), state, stems, rng)
        lexicon = affixes.affix_lexicon(own, [message.affixes for message in self.published])
        old_splits = lexicon.splits[: lexicon.table.size[0]].copy()
        moved = resplit_shared_types(state.sweep._replace(lexicon=lexicon), pinned, rng)
        moved = split_and_merge_morphs(moved, self.settings.morph_rounds, pinned, rng)
        return affixes.note_new_splits(state.changes, moved.lexicon, old_splits)

    def _publish(self) -> Published:
        statistics = None
        if self.is_between_sweeps:
            self.lexicon = compact(self.lexicon)
            kinds = own_kinds(self.symbols) if self.is_new else self.parameters.roots.kinds
            statistics = statistics_of(self.lexicon, kinds, self.symbols)
        own = self.lexicon
        shared = snapshot.range_in(own), own.items, own.types, affixes.affixes_in(own)
        return Published(*shared, statistics, self.refit_seed)

    def _count_statistics(self) -> Statistics:
        return add_statistics([each.statistics for each in self.published if each.statistics])
