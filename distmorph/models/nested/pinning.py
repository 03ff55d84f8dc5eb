"""Give the morphs of annotated words their roles, and hold their outer types fixed."""

from collections import Counter
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.morph_table import word_keys
from distmorph.kernels.words import Words, offsets_of
from distmorph.models.nested.lexicon import PARTS
from distmorph.models.nested.outer_types import OuterTypes
from distmorph.models.pins import Pins, morphs_of

Morphs = list[tuple[int, ...]]
RARE, LONG = 2, 4  # a morph that few annotated words have, and of so many letters, is a root


class Pinning(NamedTuple):
    stems: np.ndarray  # (pin, 2); (0, 0) where it would contradict an earlier pin
    types: Arrays  # with their splits, and no uses
    keys: list[np.ndarray]  # of the types of each part


def pinning_of(pins: Pins) -> Pinning:
    symbols, offsets, splits = pins.words
    words = [
        morphs_of(symbols[a:b], s) for (a, b), s in zip(pairwise(offsets), splits, strict=True)
    ]
    counts, types = Counter(chain.from_iterable(words)), dict[tuple[int, tuple], int]()
    stems = np.zeros((len(words), 2), np.int8)
    for stem, morphs in zip(stems, words, strict=True):
        # An outer string has one split. If the likeliest roles clash with that, all are roots.
        for first, last in (_roots(morphs, counts), (0, len(morphs))):
            parts = morphs[:first], morphs[first:last], morphs[last:]
            own = {(p, sum(x, ())): _split(x) for p, x in enumerate(parts) if x}
            if all(types.get(key, split) == split for key, split in own.items()):
                types |= own
                stem[:] = [sum(map(len, morphs[:edge])) for edge in (first, last)]
                break
    outer = OuterTypes(
        np.array([part for part, _ in types], np.int8),
        np.array([len(string) for _, string in types], np.int8),
        np.array([symbol for _, string in types for symbol in string], np.int32),
        np.zeros(len(types), np.int32),
        np.array(list(types.values()), np.int64),
    )
    keys = word_keys(Words(outer.symbols, offsets_of(outer.length), outer.split))
    return Pinning(stems, outer._asdict(), [keys[outer.part == part] for part in range(PARTS)])


def _roots(morphs: Morphs, counts: Counter) -> tuple[int, int]:
    rarest = min(range(len(morphs)), key=lambda i: counts[morphs[i]] / len(morphs[i]) ** 2)
    roots = [
        i for i, x in enumerate(morphs) if i == rarest or (counts[x] <= RARE and len(x) >= LONG)
    ]
    return roots[0], roots[-1] + 1


def _split(morphs: Morphs) -> int:
    return sum(1 << int(end) for end in np.cumsum([len(morph) for morph in morphs]))
