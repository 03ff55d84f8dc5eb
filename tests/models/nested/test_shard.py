import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from distmorph.formats.lists.builtin import builtin_counts
from distmorph.kernels.generator import new_generator
from distmorph.kernels.morph_table import run_growing, strings_at
from distmorph.kernels.words import take_words
from distmorph.models.nested import Nested, moves
from distmorph.models.nested.lattice import SweepState
from distmorph.models.nested.lexicon import STEM
from distmorph.models.nested.masses import masses_at
from distmorph.models.nested.sharding.changes import new_log, outbox_of
from distmorph.models.nested.sharding.moves import new_shard_state, redraw_words, resplit_stems
from distmorph.models.nested.sharding.reduction import _apply
from distmorph.models.nested.type_moves import movable_types
from tests.models.nested import reference
from tests.support import corpus_info, packed, toy_language

MODEL = Nested()


def new_shards(training, count):
    indices, corpus = np.arange(len(training.strings)), corpus_info(training)
    words = [take_words(training.words, indices[i::count]) for i in range(count)]
    return [MODEL.shard(words[i], corpus, None, i, count) for i in range(count)]


def merge(shards):
    """Returns the changes that were sent first."""
    changes = messages = [shard.changes() for shard in shards]
    for step in range(MODEL.reductions):
        messages = [as_from_ray(shard.reduce(step, messages)) for shard in shards]
    for shard in shards:
        shard.merge(messages)
    return changes


def sweeps(shards, count, beta):
    """Yields the last changes at the start, and after every sweep."""
    rng = new_generator(0)
    yield merge(shards)
    for sweep in range(1, count + 1):
        for portion in range(2):
            for shard in shards:
                shard.sweep_portion(beta, rng, portion, 2)
            changes = merge(shards)
        for shard in shards:
            shard.refit(sweep)
        yield changes


def as_from_ray(message):
    """With read-only arrays."""
    buffers = []
    data = pickle.dumps(message, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(data, buffers=[bytes(buffer) for buffer in buffers])


def assert_equal_a_recount(shards):
    state = [a for s in shards for a in reference.state_of(reference.spellings(s.words), s.save())]
    weights = np.concatenate([shard.words.weights for shard in shards])
    assert reference.is_possible(state)
    caches = reference.generate(state, weights, shards[0].parameters)
    held = np.concatenate([shard.lexicon.counts for shard in shards])
    for of_cache, counts in zip(held.T, caches.counts, strict=True):
        assert sorted(of_cache[of_cache != 0]) == sorted(counts.values())  # so each is held once
    for shard in shards:
        assert shard.metrics()["log_joint"] == pytest.approx(caches.log_joint, rel=1e-9)
    whole = MODEL.decoder(MODEL.join_exports([shard.export() for shard in shards])).lexicon
    assert whole.types.tolist() == list(map(len, caches.counts))


@given(
    st.dictionaries(st.text("ab", min_size=1, max_size=40), st.integers(1, 3), min_size=1),
    st.integers(2, 5),
)
def test_after_each_sweep_the_counts_equal_a_recount(counts, shard_count):
    shards = new_shards(packed(counts), shard_count)
    for _ in sweeps(shards, 2, beta=0.3):
        assert_equal_a_recount(shards)


def test_on_real_words_each_shard_holds_and_merges_only_its_share():
    shards = new_shards(packed(builtin_counts("wordfreq:fi:4000"), "types"), 4)
    *_, changes = sweeps(shards, 5, beta=1.0)
    assert_equal_a_recount(shards)
    held = [len(shard.export()["uses"]) for shard in shards]
    received = sum(np.diff(outbox.first_rows) for outbox in changes)
    assert max(held) < 0.3 * sum(held)
    assert max(received) < 0.33 * sum(received) < 0.33 * sum(held)


def test_read_only_messages_need_no_second_compiling():
    list(sweeps(new_shards(packed(dict.fromkeys(toy_language(), 1)), 2), 2, beta=1.0))
    assert len(_apply.signatures) == 1


class SideBySide:
    """A whole chain and three shards in one state, whose generators are alike.

    The whole chain's moves are proved by enumeration. Shards that merge after each move must make
    the very same ones.
    """

    def __init__(self):
        counts = {word: 1 + len(word) % 3 for word in list(toy_language())[:400]}
        stems = list(toy_language())[:400:5]
        counts |= {a + b: 1 for a, b in pairwise(stems)}  # stems of one word, with two morphs
        training = packed(counts | {"kokokoko": 5, "aaaaaa": 1})
        self.shards = new_shards(training, 3)
        for _ in sweeps(self.shards, 3, beta=0.5):
            saved = [shard.save() for shard in self.shards]
        by_word = {name: self.in_order([one[name] for one in saved]) for name in list(saved[0])[:3]}
        self.whole = MODEL.sampler(training.words, corpus_info(training), saved[0] | by_word)
        self.masses = masses_at(0.15, self.whole.parameters, len(training.strings))
        self.rng, self.whole_rng = new_generator(1), new_generator(1)

    def in_order(self, by_shard):
        values = np.empty(sum(map(len, by_shard)), by_shard[0].dtype)
        for index, of_shard in enumerate(by_shard):
            values[index :: len(by_shard)] = of_shard
        return values

    def move_shard(self, shard, kernel, *arguments):
        state = new_shard_state(shard.snapshot, self.masses, shard.lattice, 0)
        state = run_growing(kernel, 1, state, *arguments, self.rng)
        shard.unsent = outbox_of(state.changes, len(self.shards))
        merge(self.shards)

    def move_whole(self, kernel, *arguments):
        state = SweepState(self.whole.lexicon, self.masses, self.whole.lattice)
        state = run_growing(kernel, 1, state, *arguments, self.whole_rng)
        self.whole.lexicon = state.lexicon

    def assert_same(self, before):
        splits = self.in_order([shard.splits() for shard in self.shards])
        assert np.array_equal(splits, self.whole.splits())
        assert np.array_equal(self.rng, self.whole_rng)
        assert np.count_nonzero(splits != before) > 10


def test_a_word_is_redrawn_as_the_exact_sampler_redraws_it():
    pair = SideBySide()
    whole, before = pair.whole, pair.whole.splits()
    for word in range(len(before)):
        shard = pair.shards[word % 3]
        pair.move_shard(shard, redraw_words, shard.words, shard.stems, np.array([word // 3]))
        pair.move_whole(moves.redraw_words, whole.words, whole.stems, np.array([word]))
    pair.assert_same(before)


def test_keeping_the_rows_of_the_last_word_changes_no_draw():
    together, apart = SideBySide(), SideBySide()
    order = together.shards[0].free
    for pair, batches in (together, [order]), (apart, np.split(order, len(order))):
        shard = pair.shards[0]
        for batch in batches:
            state = new_shard_state(shard.snapshot, pair.masses, shard.lattice, 0)
            run_growing(redraw_words, len(batch), state, shard.words, shard.stems, batch, pair.rng)
    assert np.array_equal(together.shards[0].stems, apart.shards[0].stems)
    assert np.array_equal(together.rng, apart.rng)
    assert not np.array_equal(together.shards[0].stems, together.whole.stems[::3])


def test_keeping_the_masses_of_the_last_word_changes_no_draw():
    """Only words of weight 1 keep any, and only rare strings' masses differ enough to show."""
    shard, _ = shards = new_shards(packed(builtin_counts("wordfreq:fi:6000"), "types"), 2)
    list(sweeps(shards, 3, beta=0.5))
    masses, drawn = masses_at(0.5, shard.parameters, 6000), []
    for batches in [shard.free], np.split(shard.free, len(shard.free)):
        stems, rng = shard.stems.copy(), new_generator(1)
        state = new_shard_state(shard.snapshot, masses, shard.lattice, 0)
        for batch in batches:
            run_growing(redraw_words, len(batch), state, shard.words, stems, batch, rng)
            state = state._replace(changes=new_log())
        drawn.append(stems)
    assert np.array_equal(*drawn)
    assert not np.array_equal(drawn[0], shard.stems)


def test_a_stem_is_resplit_as_the_exact_sampler_resplits_it():
    pair = SideBySide()
    before = pair.whole.splits()
    for shard in pair.shards:
        stems = movable_types(shard.lexicon, STEM, 1, shard.pinning.keys)
        for key in shard.lexicon.table.keys[stems]:
            own, whole = (np.flatnonzero(x.lexicon.table.keys == key) for x in (shard, pair.whole))
            stem = strings_at(shard.lexicon.table, own)
            stem = stem._replace(weights=shard.lexicon.splits[own, STEM])
            pair.move_shard(shard, resplit_stems, stem)
            pair.move_whole(moves.resplit_types, STEM, whole)
    pair.assert_same(before)
