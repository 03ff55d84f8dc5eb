from collections import Counter

import numpy as np
import pyarrow as pa

import distmorph
from distmorph.kernels.key_table import number_keys
from distmorph.kernels.windows import BEGINNING, ENDING, window_keys
from distmorph.segmentation.pooling import parts
from distmorph.segmentation.pooling.alternations import count_alternations
from distmorph.segmentation.pooling.contexts import Contexts
from distmorph.segmentation.pooling.probabilities import pool_votes
from distmorph.segmentation.pooling.unseen import PooledDecoder
from distmorph.words.packing import pack
from distmorph.words.strings import as_words, cuts_in
from tests.support import packed, toy_language

GOLD = toy_language()


def cuts_by(lines, word, counts=None):
    training = packed([line.replace(" ", "") for line in lines])
    counts = np.ones(len(lines)) if counts is None else counts
    pooled = pool_votes(training.words, cuts_in(pa.array(lines)) * 1.0, counts)
    requested = pack(as_words(word), training.alphabet)
    probabilities = PooledDecoder(pooled, training.words)(requested)
    return (np.flatnonzero(probabilities > 0.5) + 1).tolist()


def test_similar_gaps_outvote_an_exception():
    odd = next(word for word in GOLD if word.endswith("ify"))
    lines = [word if word == odd else " ".join(morphs) for word, morphs in GOLD.items()]
    assert len(odd) - 3 in cuts_by(lines, odd)


def test_an_unseen_word_is_cut_like_the_known_ones():
    assert cuts_by([" ".join(morphs) for morphs in GOLD.values()], "bobobotech") == [7]


def test_a_short_word_stays_whole_only_if_it_is_common():
    lines = ["th is", "th", "th en", *(" ".join(morphs) for morphs in GOLD.values())]
    assert 2 in cuts_by(lines, "this")
    assert cuts_by(lines, "this", np.array([500] + [1] * (len(lines) - 1))) == []


def test_a_long_list_is_pooled_in_parts_that_share_its_commonest_words(monkeypatch):
    words = packed(list(GOLD)).words
    votes = cuts_in(pa.array([" ".join(morphs) for morphs in GOLD.values()])) * 1.0
    counts, sizes = np.arange(len(GOLD)) % 10, []
    whole = pool_votes(words, votes, counts).probabilities
    monkeypatch.setattr(parts, "COMMON_WORDS", len(GOLD) // 10)
    monkeypatch.setattr(parts, "RARE_WORDS_A_PART", len(GOLD) // 3)

    def spread(function, calls):
        for call in calls:
            sizes.append(len(call[0].weights))
            yield function(*call)

    in_parts = pool_votes(words, votes, counts, spread=spread).probabilities
    assert len(sizes) == 3 and max(sizes) < len(GOLD) / 2
    assert np.mean((in_parts > 0.5) == (whole > 0.5)) > 0.99
    uses = np.bincount(np.concatenate(parts.parts_of(words, counts)))
    assert np.array_equal(uses, np.where(counts == 9, 3, 1))


def test_keys_are_numbered_by_equality():
    keys = np.random.default_rng(0).integers(1, 50, 500).astype(np.uint64) << np.uint64(40)
    numbers = number_keys(keys)
    assert ((keys[:, None] == keys) == (numbers[:, None] == numbers)).all()
    assert set(numbers) == set(range(len(set(keys))))


def test_alternations_agree_with_a_plain_count():
    strings = [start + stem for stem in ("do", "tie", "wind", "pack") for start in ("un", "re", "")]
    words = packed(strings).words
    sides = (Contexts(window_keys(words, side)) for side in (BEGINNING, ENDING))
    splits = [(word[:at], word[at:]) for word in strings for at in range(1, len(word) + 1)]
    uses = Counter(start for start, _ in splits)
    hosts = {start: {end for first, end in splits if first == start} for start in uses}
    common = [start for start in uses if uses[start] >= 3]
    expected = [
        max(
            (
                len(hosts[start] & hosts[other]) - 1
                for other in common
                if start in common and other[-1] != start[-1] and end in hosts[other]
            ),
            default=0,
        )
        for start, end in splits
    ]
    assert count_alternations(*sides, words.symbols).tolist() == expected
    assert max(expected) == 3


def test_a_regular_list_gets_no_cuts_inside_its_affixes(tmp_path):
    run = distmorph.train(list(GOLD), tmp_path / "run", tracking_uri="none")
    assert distmorph.evaluate(GOLD, run)["f1"] > 0.99
