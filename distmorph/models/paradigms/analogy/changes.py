"""What each slot's given forms have in place of the two ends of their lemmas."""

import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distmorph.base import Arrays
from distmorph.models.paradigms.affixes import Affixes
from distmorph.models.paradigms.analogy.alignment import MAX_STRETCHES, align_all
from distmorph.models.paradigms.analogy.model import Analogies
from distmorph.models.paradigms.analogy.tables import decompose, lemma_slot_of
from distmorph.words.strings import STRING


class Changes(NamedTuple):
    slot: int
    old_start: str
    new_start: str
    old_end: str
    new_end: str


def count_changes(model: Analogies) -> Counter[Changes]:
    """A change that takes a letter's accent, or gives it one, is no affix."""
    cells = [
        (number, lemma_slot_of(table), slot)
        for number, table in enumerate(model.tables)
        for slot, (_, trust) in table.items()
        if trust == 1 and slot != lemma_slot_of(table)
    ]
    stretches = np.zeros((len(cells), MAX_STRETCHES, 3), np.int16)
    counts, changes = np.zeros(len(cells), np.int64), Counter[Changes]()
    align_all(model.examples.tables, np.array(cells), stretches, counts)
    firsts, lasts = stretches[:, 0].tolist(), stretches[np.arange(len(cells)), counts - 1].tolist()
    for (number, *slots), first, last in zip(cells, firsts, lasts, strict=True):
        lemma, form = (decompose(model.tables[number][slot][0]) for slot in slots)
        ends = lemma[last[0] + last[2] :], form[last[1] + last[2] :]
        if not any(end and unicodedata.combining(end[0]) for end in ends):
            texts = lemma[: first[0]], form[: first[1]], *ends
            changes[Changes(slots[1], *(unicodedata.normalize("NFC", x) for x in texts))] += 1
    return changes


def affixes_of(changes: Counter[Changes], slots: range) -> Affixes:
    own = [change for change in changes.elements() if change.slot in slots]
    return Affixes([(x.old_start, x.new_start) for x in own], [(x.old_end, x.new_end) for x in own])


def change_arrays(changes: Counter[Changes]) -> Arrays:
    texts = {x: pa.array([getattr(own, x) for own in changes], STRING) for x in Changes._fields[1:]}
    slots, counts = [own.slot for own in changes], list(changes.values())
    return texts | {"slot": np.array(slots, np.int64), "count": np.array(counts, np.int64)}


def load_changes(arrays: Arrays) -> Counter[Changes]:
    texts = (arrays[name].to_pylist() for name in Changes._fields[1:])
    changes = map(Changes, arrays["slot"].tolist(), *texts)
    return Counter(dict(zip(changes, arrays["count"].tolist(), strict=True)))
