"""Outer types as flat arrays. They are the whole lexicon: the inner counts follow from them."""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import kernel
from distmorph.kernels.morph_table import has_room, intern, spellings
from distmorph.kernels.words import offsets_of
from distmorph.models.nested.lexicon import (
    PARTS,
    Lexicon,
    add_part,
    in_key_order,
    live_entries,
    new_lexicon,
    run_growing,
)


class OuterTypes(NamedTuple):
    part: np.ndarray  # int64
    length: np.ndarray  # int8
    symbols: np.ndarray  # int32, all the spellings joined
    uses: np.ndarray  # int32
    split: np.ndarray  # int64


def outer_types(lexicon: Lexicon, entries: np.ndarray, parts: np.ndarray) -> OuterTypes:
    lengths, symbols = spellings(lexicon.table, entries)
    counts, splits = lexicon.counts[entries, parts], lexicon.splits[entries, parts]
    return OuterTypes(parts, lengths.astype(np.int8), symbols, counts, splits)


def live_types(lexicon: Lexicon) -> Arrays:
    entries = [in_key_order(lexicon, live_entries(lexicon, part)) for part in range(PARTS)]
    parts = np.repeat(np.arange(PARTS), [len(some) for some in entries])
    return outer_types(lexicon, np.concatenate(entries), parts)._asdict()


@kernel
def _add_types(lexicon: Lexicon, types: OuterTypes, offsets: np.ndarray, done: int) -> int:
    while done < len(types.part) and has_room(lexicon.table):
        entry = intern(lexicon.table, types.symbols[offsets[done] : offsets[done + 1]])
        add_part(lexicon, types.part[done], entry, types.split[done], types.uses[done])
        done += 1
    return done


def lexicon_from_types(saved: Arrays) -> Lexicon:
    types = OuterTypes(*(np.array(saved[name]) for name in OuterTypes._fields))
    offsets = offsets_of(types.length)
    return run_growing(
        new_lexicon(),
        len(types.part),
        lambda lexicon, done: _add_types(lexicon, types, offsets, done),
    )
