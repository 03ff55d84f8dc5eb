from collections import Counter

import numpy as np

from distmorph.kernels.morph_table import run_growing, strings_at
from distmorph.models.nested.analyses import add_words
from distmorph.models.nested.lexicon import INNER, STEM, live_entries, new_lexicon
from distmorph.models.nested.sharding.changes import (
    RECENT_ROWS,
    ROWS,
    new_log,
    note_entries,
    outbox_of,
)
from tests.support import packed

RANGES = 3


def unsplit_lexicon(strings):
    words = packed(strings).words
    lengths = np.diff(words.offsets)
    stems = np.column_stack([np.zeros_like(lengths), lengths]).astype(np.int8)
    return run_growing(add_words, len(lengths), new_lexicon(), words, stems, 1 << lengths)


def spelling(symbols, start, length):
    return tuple(symbols[start : start + length].tolist())


def test_a_log_that_outgrows_its_room_and_its_memory_of_rows_loses_no_change():
    lexicon = unsplit_lexicon([f"w{number}" for number in range(2 * RECENT_ROWS)])
    entries, log = live_entries(lexicon, STEM), new_log()
    for cache in (STEM, INNER + STEM, STEM):
        log = note_entries(log, lexicon, cache, entries)

    uses, homes = Counter(), {}
    for number in range(RANGES):
        rows, symbols = outbox_of(log, RANGES).for_range(number)
        for row in rows:
            string = spelling(symbols, row["start"], row["length"])
            uses[string, row["cache"]] += row["uses"]
            assert homes.setdefault(string, number) == number

    symbols, offsets, _ = strings_at(lexicon.table, entries)
    strings = [spelling(symbols, *span) for span in zip(offsets, np.diff(offsets), strict=False)]
    expected = {(x, STEM): 2 for x in strings} | {(x, INNER + STEM): 1 for x in strings}
    assert uses == expected
    assert set(homes.values()) == set(range(RANGES))


def test_changes_that_cancel_out_share_a_row_and_are_not_sent():
    lexicon = unsplit_lexicon(["walk"])
    entries = live_entries(lexicon, INNER + STEM)
    log = note_entries(new_log(), lexicon, INNER + STEM, entries)
    assert len(outbox_of(log, 1).changes.rows) == 1
    used = log.used[ROWS]
    log = note_entries(log, lexicon._replace(counts=-lexicon.counts), INNER + STEM, entries)
    assert log.used[ROWS] == used
    assert len(outbox_of(log, 1).changes.rows) == 0
