"""P(form | lemma, slot) for one part of speech: the product of three choices of an edit.

The edit at the end also sees whether the stem was changed. A form sums over its scripts.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.models.paradigms.affixes import Affixes
from distmorph.models.paradigms.format1 import features, log_linear
from distmorph.models.paradigms.format1.edit_options import (
    EditOptions,
    inventory_of,
    list_edit_options,
)
from distmorph.models.paradigms.format1.edits import END, INSIDE, KEEP, START, Script, align
from distmorph.models.paradigms.format1.log_linear import LogLinear, Weights
from distmorph.models.paradigms.seeds import Seeds

PLACES = (START, INSIDE, END)
# A weight's prior variance: its own, and what it shares with slots of the same features or edits.
OWN, BY_FEATURES, BY_EDITS = 0.1, 0.3, 1.0
STEPS = 100


class EditLattice:
    """All the edits that some lemmas could take."""

    def __init__(self, by_place: list[EditOptions], lemmas: list[str]) -> None:
        self.by_place, self.lemmas = by_place, lemmas

    def end_rows(self, lemma: int, is_changed: bool) -> range:
        rows = self.by_place[END].of(lemma)
        return rows[len(rows) // 2 :] if is_changed else rows[: len(rows) // 2]

    def script_at(self, start: int, inside: int, end: int) -> Script:
        starts, insides, ends = self.by_place
        edits = starts.edits[start], insides.edits[inside], ends.edits[end]
        return Script(*edits, insides.sites[inside])

    def rows_of(self, lemma: int, script: Script) -> Iterator[int]:
        for place, (options, edit) in enumerate(zip(self.by_place, script.edits, strict=True)):
            rows = (
                self.end_rows(lemma, script.inside != KEEP) if place == END else options.of(lemma)
            )
            site = script.site if place == INSIDE else 0
            yield next(
                row for row in rows if (options.edits[row], options.sites[row]) == (edit, site)
            )

    def forms(self, chances: list[np.ndarray], lemma: int, least: float) -> list[dict[str, float]]:
        """For each slot, from the scripts with over `least` times the chance of its likeliest."""
        start, inside, end = (options.of(lemma) for options in self.by_place)
        own = [
            p[rows.start : rows.stop] for p, rows in zip(chances, (start, inside, end), strict=True)
        ]
        is_changed = np.minimum(np.arange(len(inside)), 1)
        ends = own[END].reshape(2, len(end) // 2, -1)[is_changed]
        joint = own[START][:, None, None] * (own[INSIDE][:, None] * ends)
        is_kept = joint > least * joint.max(axis=(0, 1, 2))
        slots: list[dict[str, float]] = [defaultdict(float) for _ in range(joint.shape[-1])]
        for (a, b, c, slot), chance in zip(
            np.argwhere(is_kept).tolist(), joint[is_kept].tolist(), strict=True
        ):
            script = self.script_at(start[a], inside[b], end[c + len(end) // 2 * (b > 0)])
            slots[slot][script.apply(self.lemmas[lemma])] += chance
        return slots


class SeedScripts(NamedTuple):
    rows: np.ndarray  # (place, script)
    slots: np.ndarray
    shares: np.ndarray  # a cell's alternatives share its count of one

    def likelihood(self, chances: list[np.ndarray]) -> tuple[float, list[np.ndarray]]:
        value, counts = 0.0, [np.zeros_like(own) for own in chances]
        for own, own_counts, rows in zip(chances, counts, self.rows, strict=True):
            value += self.shares @ np.log(own[rows, self.slots])
            np.add.at(own_counts, (rows, self.slots), self.shares)
        return value, counts


class StringModel:
    def __init__(self, seeds: Seeds) -> None:
        self.seeds = seeds
        cells = [
            (lemma, slot, form, 1 / len(forms))
            for lemma, table in seeds.forms.items()
            for slot, forms in table.items()
            for form in forms
        ]
        scripts = align([(lemma, form) for lemma, _, form, _ in cells])
        self.seen = [
            (cell[0], cell[1], script) for cell, script in zip(cells, scripts, strict=True)
        ]
        self.shares = [share for *_, share in cells]
        vowels = features.vowels_of([*seeds.forms, *(form for _, _, form, _ in cells)])
        self.inventory = inventory_of(self.seen, len(seeds.slots), vowels)
        self.affixes = Affixes((own.start for own in scripts), (own.end for own in scripts))
        self.loadings = [log_linear.loadings_of(self._covariance(place)) for place in PLACES]
        self.weights = [log_linear.no_weights(loadings) for loadings in self.loadings]

    def lattice(self, lemmas: list[str]) -> EditLattice:
        return EditLattice(
            [list_edit_options(self.inventory, place, lemmas) for place in PLACES], lemmas
        )

    def chances(self, lattice: EditLattice) -> list[np.ndarray]:
        """For each place, (row, slot)."""
        return [
            LogLinear(options.rows, own.keys, loadings).probabilities(own.factors)
            for options, own, loadings in zip(
                lattice.by_place, self.weights, self.loadings, strict=True
            )
        ]

    def seed_scripts(self, lattice: EditLattice) -> SeedScripts:
        """The lattice has all the seeds' lemmas."""
        numbers = {lemma: number for number, lemma in enumerate(lattice.lemmas)}
        rows = [list(lattice.rows_of(numbers[lemma], script)) for lemma, _, script in self.seen]
        slots = np.array([slot for _, slot, _ in self.seen])
        return SeedScripts(np.transpose(rows), slots, np.array(self.shares))

    def choices(self, lattice: EditLattice, seen_rows: np.ndarray) -> list[LogLinear]:
        """To be fitted. Only the features of edits that were seen, (place, script), get weights."""
        return [
            LogLinear(options.rows, np.unique(options.rows.keys[rows]), loadings)
            for options, rows, loadings in zip(
                lattice.by_place, seen_rows, self.loadings, strict=True
            )
        ]

    def fit_to_seeds(self) -> None:
        lattice = self.lattice(list(dict.fromkeys(lemma for lemma, _, _ in self.seen)))
        seeds = self.seed_scripts(lattice)
        choices = self.choices(lattice, seeds.rows)
        self.weights = log_linear.fit_weights(choices, self.weights, seeds.likelihood, STEPS)

    def _covariance(self, place: int) -> np.ndarray:
        """Slots are alike if they share features, and if the seeds edit them alike."""
        slots, edited = list(self.seeds.slots), defaultdict(set)
        for lemma, slot, script in self.seen:
            if place != INSIDE or script.inside != KEEP:
                edit = script.edits[place]
                edited[slot].add((lemma, edit.old if place == END else edit))
        by_edits = _cosines([edited[slot] or {slot} for slot in range(len(slots))])
        return OWN * np.eye(len(slots)) + BY_FEATURES * _cosines(slots) ** 2 + BY_EDITS * by_edits


def _cosines(sets: list) -> np.ndarray:
    shared = np.array([[len(one & other) for other in sets] for one in sets])
    return shared / np.sqrt(np.outer(shared.diagonal(), shared.diagonal()))


def weight_arrays(models: list[StringModel]) -> Arrays:
    return {
        f"{name}{part}.{place}": values.ravel()
        for part, model in enumerate(models)
        for place in PLACES
        for name, values in model.weights[place]._asdict().items()
    }


def load_weights(arrays: Arrays, part: int) -> list[Weights]:
    stored = ([arrays[f"{name}{part}.{place}"] for name in Weights._fields] for place in PLACES)
    return [Weights(keys, factors.reshape(len(keys), -1)) for keys, factors in stored]
