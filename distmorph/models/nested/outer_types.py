"""Outer types as flat arrays. They are the whole lexicon: the inner counts follow from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import kernel
from distmorph.kernels.morph_table import has_room, intern, run_growing, spellings, word_keys
from distmorph.kernels.words import Words, offsets_of, word_at
from distmorph.models.nested.lexicon import (
    PARTS,
    Lexicon,
    change_type,
    count_morphs,
    in_key_order,
    live_entries,
    prefetch_upcoming,
)


class OuterTypes(NamedTuple):
    part: np.ndarray  # int8
    length: np.ndarray  # int8
    symbols: np.ndarray  # int32, all the spellings joined
    uses: np.ndarray  # int32
    split: np.ndarray  # int64

    def strings(self) -> Words:
        return Words(self.symbols, offsets_of(self.length), self.split)


def outer_types(lexicon: Lexicon, entries: np.ndarray, parts: np.ndarray) -> OuterTypes:
    lengths, symbols = spellings(lexicon.table, entries)
    counts, splits = lexicon.counts[entries, parts], lexicon.splits[entries, parts]
    return OuterTypes(parts.astype(np.int8), lengths.astype(np.int8), symbols, counts, splits)


def live_types(lexicon: Lexicon, parts: Sequence[int] = range(PARTS)) -> Arrays:
    entries = [in_key_order(lexicon, live_entries(lexicon, part)) for part in parts]
    part_of_each = np.repeat(parts, [len(of_part) for of_part in entries])
    return outer_types(lexicon, np.concatenate(entries), part_of_each)._asdict()


def join_types(exports: list[Arrays]) -> Arrays:
    """Of several exports, which have the same parameters and different types."""
    types = {name: np.concatenate([one[name] for one in exports]) for name in OuterTypes._fields}
    return exports[0] | types


@kernel
def _apply(lexicon: Lexicon, types: OuterTypes, strings: Words, keys: np.ndarray, done: int) -> int:
    while done < len(types.part) and has_room(lexicon.table):
        prefetch_upcoming(lexicon, keys, done)
        entry, part = intern(lexicon.table, word_at(strings, done)), types.part[done]
        lost, gained = change_type(lexicon, part, entry, types.uses[done], types.split[done])
        count_morphs(lexicon, part, entry, lost, -1)
        count_morphs(lexicon, part, entry, gained, 1)
        done += 1
    return done


def apply_types(lexicon: Lexicon, saved: Arrays) -> Lexicon:
    """Add each type's `uses`, which may be negative, and give it its split."""
    types = OuterTypes(*(np.array(saved[name]) for name in OuterTypes._fields))
    strings = types.strings()
    return run_growing(_apply, len(types.part), lexicon, types, strings, word_keys(strings))
