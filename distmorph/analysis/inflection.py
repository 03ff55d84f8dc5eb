"""A trained `paradigms` model: it fills tables and analyses forms, averaging over its chains."""

from collections import Counter
from typing import Any

import numpy as np
import pyarrow as pa

from distmorph.analysis.analyser import Analyser
from distmorph.analysis.trained import Trained
from distmorph.base import DistmorphError, log
from distmorph.models.paradigms.seeds import Seeds
from distmorph.words.cells import Row
from distmorph.words.letters import Letters
from distmorph.words.strings import lengths_of

Cell = dict[str, Any]  # lemma, form, features, probability and source

# Scripts with a smaller share of the likeliest one's chance are not spelled out.
LEAST_FOR_ONE, LEAST_FOR_MORE = 1e-2, 1e-5
MAX_RANKS = 100


class TableAnalyser(Analyser):
    def analyse(self, form: str) -> list[Cell]:
        odds = _mean([decoder.analyses(form) for decoder in self.boundaries.decoders])
        total = sum(odds.values())
        return [
            {"lemma": lemma, "features": self._parts[part].names[slot], "probability": own / total}
            for (part, lemma, slot), own in _likeliest_first(odds)
        ]

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        """The `cells` of each given `lemma`, then of those that are `new` from the corpus."""
        if size:
            raise DistmorphError("Only a forest has subtrees of a size.")
        lemmas = self.given_lemmas()
        tables = {lemma: {"lemma": lemma, "new": False, "cells": []} for lemma in lemmas}
        rows = [Row(lemma, "", "") for lemma in lemmas] + self._discover_lexemes()
        for cell in self.fill_cells(rows, 1):
            lemma = cell.pop("lemma")
            table: Any = tables.setdefault(lemma, {"lemma": lemma, "new": True, "cells": []})
            table["cells"].append(cell)
        return list(tables.values())

    def probabilities(self, words: pa.Array) -> np.ndarray:
        """Its edits work on code points, so the cuts inside a cluster are taken out."""
        clusters = Letters().learn(words)
        return super().probabilities(words) * clusters.spread(
            np.ones(lengths_of(clusters.words).sum())
        )

    @property
    def _parts(self) -> list[Seeds]:
        return [strings.seeds for strings in self.boundaries.decoders[0].parts]

    def given_lemmas(self) -> list[str]:
        return list(dict.fromkeys(lemma for seeds in self._parts for lemma in seeds.forms))

    def _discover_lexemes(self) -> list[Row]:
        """The lexemes that have two spellings in most kept sweeps, in every chain."""
        rows = []
        for part, seeds in enumerate(self._parts):
            chains = (
                {
                    x
                    for x, own in chain.seen[part].items()
                    if sum(s.shares[-1] > 0.5 for s in own) > 1
                }
                for chain in self.boundaries.decoders
            )
            found = set.intersection(*chains) - seeds.forms.keys()
            rows += [Row(lemma, "", seeds.tag) for lemma in sorted(found)]
        return rows

    def is_given(self, lemma: str, features: str) -> bool:
        return any(
            seeds.slots.get(seeds.slot_of(features)) in seeds.given(lemma) for seeds in self._parts
        )

    def _slots_for(self, row: Row) -> list[tuple[int, int]]:
        """Parts of speech and slots. With no features, a known lemma keeps to its own parts."""
        parts = list(enumerate(self._parts))
        if not row.features:
            parts = [(part, seeds) for part, seeds in parts if row.lemma in seeds.forms] or parts
        return [(part, slot) for part, seeds in parts for slot in seeds.matching(row.features)]

    def fill_cells(self, rows: list[Row], nbest: int) -> list[Cell]:
        if not 1 <= nbest <= MAX_RANKS:
            raise DistmorphError(f"The number of forms must be 1 to {MAX_RANKS}, not {nbest}.")
        wanted = [(row.lemma, *cell) for row in rows for cell in self._slots_for(row)]
        warn_of_unseen_slots(rows, self._parts)
        tables: dict[tuple[int, str], list[Any]] = {}
        for part in range(len(self._parts)):
            lemmas = list(dict.fromkeys(lemma for lemma, own, _ in wanted if own == part))
            least = LEAST_FOR_ONE if nbest == 1 else LEAST_FOR_MORE
            chains = [decoder.tables(part, lemmas, least) for decoder in self.boundaries.decoders]
            tables |= {(part, lemma): own for lemma, *own in zip(lemmas, *chains, strict=True)}
        return [
            self._cell(lemma, part, slot, form, chance)
            for lemma, part, slot in wanted
            for form, chance in _likeliest_first(_mean([own[slot] for own in tables[part, lemma]]))[
                :nbest
            ]
        ]

    def _cell(self, lemma: str, part: int, slot: int, form: str, chance: float) -> Cell:
        seeds, source = self._parts[part], "predicted"
        seen = (
            own for chain in self.boundaries.decoders for own in chain.seen[part].get(lemma, [])
        )
        if slot in seeds.given(lemma):
            source = "given"
        elif (
            sum(own.shares[slot] for own in seen if own.form == form)
            > len(self.boundaries.decoders) / 2
        ):
            source = "attested"
        named = {"lemma": lemma, "form": form, "features": seeds.names[slot]}
        return named | {"probability": min(float(chance), 1.0), "source": source}


def warn_of_unseen_slots(rows: list[Row], parts: list[Seeds]) -> None:
    asked = dict.fromkeys(row.features for row in rows)
    if unseen := [name for name in asked if not any(seeds.matching(name) for seeds in parts)]:
        shown = ", ".join(unseen[:5]) + (f" and {len(unseen) - 5} more" if unseen[5:] else "")
        log.warning("No seed shows %s, so no form is predicted there.", shown)


def _mean(chains: list[dict[Any, float]]) -> dict[Any, float]:
    total = Counter[Any]()
    for chances in chains:
        total.update(chances)
    return {key: value / len(chains) for key, value in total.items() if value > 0}


def _likeliest_first(chances: dict[Any, float]) -> list[tuple[Any, float]]:
    return sorted(chances.items(), key=lambda item: -item[1])


def analyser_of(trained: Trained) -> Analyser:
    return TableAnalyser(trained) if trained.model.inflects else Analyser(trained)


def require_inflection(model: Analyser) -> TableAnalyser:
    if not isinstance(model, TableAnalyser):
        raise DistmorphError(
            f"The {model.trained.model.name} model does not inflect. Train with --model paradigms."
        )
    return model
