"""A fixed hash table of 64-bit keys, with linear probing.

It is kept in plain arrays, which Python passes to a kernel faster than a named tuple.
"""

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.prefetch import prefetch

FREE = 0  # no key is 0 in practice: keys are hashes


@inline
def first_slot(slots: np.ndarray, key: np.uint64) -> np.uint64:
    """The key modulo the number of slots, which is a power of two."""
    return key & np.uint64(len(slots) - 1)


@inline
def slot_for(slots: np.ndarray, key: np.uint64) -> np.uint64:
    """The slot that holds the key, or else the free one where it belongs."""
    slot = first_slot(slots, key)
    while slots[slot] != key and slots[slot] != np.uint64(FREE):
        slot = first_slot(slots, slot + np.uint64(1))
    return slot


@kernel
def _insert(slots: np.ndarray, keys: np.ndarray, places: np.ndarray) -> None:
    for index in range(len(keys)):
        prefetch(slots, first_slot(slots, keys[min(index + 8, len(keys) - 1)]))
        places[index] = slot = slot_for(slots, keys[index])
        slots[slot] = keys[index]


def slots_needed(keys: int) -> int:
    """The least power of two that leaves over a third of the slots free."""
    return 1 << (3 * keys // 2).bit_length()


def slots_of(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slots, and each key's place among them."""
    slots = np.zeros(slots_needed(len(keys)), np.uint64)
    places = np.empty(len(keys), np.int32)
    _insert(slots, np.require(keys, requirements=["C", "W"]), places)
    return slots, places


def table_of(keys: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slots, and each slot's value. A free slot has 0."""
    slots, places = slots_of(keys)
    by_slot = np.zeros(len(slots), values.dtype)
    by_slot[places] = values
    return slots, by_slot


@kernel
def _number(keys: np.ndarray, slots: np.ndarray, distinct: np.ndarray, numbers: np.ndarray) -> None:
    """A slot holds its key's place in `distinct`, which starts at 1."""
    found = 0
    for index in range(len(keys)):
        prefetch(slots, first_slot(slots, keys[min(index + 8, len(keys) - 1)]))
        slot = first_slot(slots, keys[index])
        while slots[slot] != FREE and distinct[slots[slot]] != keys[index]:
            slot = first_slot(slots, slot + np.uint64(1))
        if slots[slot] == FREE:
            found += 1
            slots[slot], distinct[found] = found, keys[index]
        numbers[index] = slots[slot] - 1


def number_keys(keys: np.ndarray) -> np.ndarray:
    """Equal keys get the same number. The numbers count from 0, in the order of first use."""
    slots = np.zeros(slots_needed(len(keys)), np.uint32)
    distinct, numbers = np.empty(len(keys) + 1, np.uint64), np.empty(len(keys), np.int32)
    _number(np.require(keys, requirements=["C", "W"]), slots, distinct, numbers)
    return numbers


@kernel
def add_up_rows(slots: np.ndarray, values: np.ndarray, keys: np.ndarray, sums: np.ndarray) -> None:
    """Add to each of `sums` the values of its row of `keys`."""
    for row in range(len(keys)):
        for key in keys[row]:
            sums[row] += values[slot_for(slots, np.uint64(key))]
