"""What one chain says of any lemma's cells, and of any form's lemma."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.words import Words, cuts_of
from distmorph.models.paradigms import Paradigms
from distmorph.models.paradigms.candidates import lemmas_for, log_spellings
from distmorph.models.paradigms.endings import Endings
from distmorph.models.paradigms.seeds import seeds_of
from distmorph.models.paradigms.strings import StringModel, load_weights
from distmorph.words.cells import rows_in
from distmorph.words.packing import unpack

BATCH = 2500  # lemmas; each takes some tens of kilobytes while it is worked on


class Seen(NamedTuple):
    form: str
    tokens: int
    shares: np.ndarray  # of the kept sweeps in which it had each slot, and last any


class ParadigmDecoder:
    def __init__(self, model: Paradigms, exported: Arrays) -> None:
        self.exported = exported
        nests = any(exported.get("nests", ()))
        parts = seeds_of(rows_in(exported), model.lemma_slot, nests)
        self.parts = [StringModel(seeds) for seeds in parts]
        self.seats = exported["seats"].reshape(len(self.parts), -1)
        for number, part in enumerate(self.parts):
            part.weights = load_weights(exported, number)
        self.seen: list[dict[str, list[Seen]]] = [{} for _ in self.parts]
        lemmas, forms = (exported[name].to_pylist() for name in ("seen_lemma", "seen_form"))
        shares = exported["seen_shares"].reshape(-1, self.seats.shape[1] + 1)
        seen = map(Seen, forms, exported["seen_tokens"], shares)
        for part_number, lemma, own in zip(exported["seen_part"], lemmas, seen, strict=True):
            self.seen[part_number].setdefault(lemma, []).append(own)

    def __call__(self, words: Words) -> np.ndarray:
        alphabet, endings = np.append(self.exported["alphabet"], 0), Endings(self.parts)
        texts = (unpack(alphabet, own) for own in np.split(words.symbols, words.offsets[1:-1]))
        splits = np.array([endings.split(text) for text in texts])
        return cuts_of(words.offsets, splits).astype(float)

    def tables(self, part: int, lemmas: list[str], least: float) -> list[list[dict[str, float]]]:
        """For each lemma and slot, the probabilities of its likelier forms."""
        strings, tables = self.parts[part], []
        for first in range(0, len(lemmas), BATCH):
            lattice = strings.lattice(lemmas[first : first + BATCH])
            chances = strings.chances(lattice)
            for number, lemma in enumerate(lattice.lemmas):
                cells, seen = lattice.forms(chances, number, least), self.seen[part].get(lemma)
                if seen:
                    cells = [_with_seen(prior, seen, slot) for slot, prior in enumerate(cells)]
                for slot, forms in strings.seeds.given(lemma).items():
                    cells[slot] = dict.fromkeys(forms, 1 / len(forms))
                tables.append(cells)
        return tables

    def analyses(self, form: str) -> dict[tuple[int, str, int], float]:
        """The odds that a token of this form has each part of speech, lemma and slot."""
        odds = {}
        for part in range(len(self.parts)):
            weights = self._lemma_weights(part, form)
            tables = self.tables(part, list(weights), 1e-4)
            for (lemma, weight), cells in zip(weights.items(), tables, strict=True):
                for slot, forms in enumerate(cells):
                    if form in forms:
                        share = self.seats[part, slot] / self.seats[part].sum()
                        odds[part, lemma, slot] = weight * share * forms[form]
        return odds

    def _lemma_weights(self, part: int, form: str) -> dict[str, float]:
        """A known lexeme by its customers, and a new one by its letters."""
        strings, seen = self.parts[part], self.seen[part]
        hosts, weights = strings.seeds.forms, defaultdict[str, float](float)
        lemmas = sorted(lemmas_for(form, strings.inventory, with_inside=True))
        for lemma, letters in zip(lemmas, log_spellings(list(hosts), lemmas), strict=True):
            tokens = sum(own.tokens * own.shares[-1] for own in seen.get(lemma, []))
            new = self.exported["concentration"][part] * math.exp(letters)
            weights[lemma] = tokens + (1 if lemma in hosts else new)
        return weights


def _with_seen(prior: dict[str, float], seen: list[Seen], slot: int) -> dict[str, float]:
    """When the cell was empty, it had a spelling that its lexeme did not own."""
    forms, seated, owned = dict(prior), 0.0, 0.0
    for own in seen:
        seated += own.shares[slot]
        if own.form in forms:
            owned += forms[own.form] * own.shares[-1]
            forms[own.form] *= 1 - own.shares[-1]
    scale = max(1 - seated, 0) / max(1 - owned, sum(forms.values()), 1e-9)
    forms = {form: chance * scale for form, chance in forms.items()}
    for own in seen:
        if own.shares[slot]:
            forms[own.form] = forms.get(own.form, 0) + own.shares[slot]
    return forms
