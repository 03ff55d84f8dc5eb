"""The string model during a run: the chances of the corpus's spellings, and its M step."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from distmorph.base import Arrays, group_of, in_group
from distmorph.models.paradigms.affixes import Affixes
from distmorph.models.paradigms.analogy import changes, training
from distmorph.models.paradigms.analogy.layout import Layout, seed_lexemes
from distmorph.models.paradigms.analogy.model import Analogies, Question
from distmorph.models.paradigms.analogy.network import Network
from distmorph.models.paradigms.analogy.storing import analogy_arrays, load_analogies
from distmorph.models.paradigms.analogy.tables import Table, vowels_of
from distmorph.models.paradigms.candidates import new_lemmas
from distmorph.models.paradigms.lexicon import LEAST_CHANCE, Lexicon
from distmorph.models.paradigms.seeds import Seeds
from distmorph.words.strings import STRING

ATTESTED_TRUST = 0.9
# In a slot that the corpus hardly shows, what it seems to show is mostly another slot's form.
LEAST_SHOWN = 0.1
LEAST_AFTER_REFIT = 1e-9  # so that no refit takes a cell from under its spelling


class AnalogyStrings:
    def __init__(
        self,
        parts: list[Seeds],
        spellings: list[str],
        most_new: int,
        least: int,
        saved: Arrays | None,
    ) -> None:
        self.parts, self.spellings, self.layout = parts, spellings, Layout(parts)
        self.numbers = {(own.tag, x): n for n, (own, x) in enumerate(seed_lexemes(parts))}
        if saved:
            self.changes = changes.load_changes(group_of(saved, "changes"))
            self.lexicons = [
                self._load_lexicon(own, group_of(saved, f"part{n}")) for n, own in enumerate(parts)
            ]
            self.adopt(saved)
            return
        tables = [self.layout.table(seeds, lemma) for seeds, lemma in seed_lexemes(parts)]
        vowels = vowels_of(form for table in tables for form, _ in table.values())
        self.model = training.complete_examples(
            Analogies(self.layout.slots, tables, vowels, Network.fixed())
        )
        self.model.network = training.adapted_network(self.model, self.model.network)
        self.changes = changes.count_changes(self.model)
        found = [self._find_pairs(seeds, most_new, least) for seeds in parts]
        self.lexicons, self.pair_chances = [own for own, _ in found], [own for _, own in found]

    def chances(self) -> list[np.ndarray]:
        return self.pair_chances

    def refit(self, seated: list[np.ndarray], shown: list[np.ndarray]) -> None:
        """The hosts' attested cells join the examples, and each cell's chances are predicted again.

        They are then given the other attested cells of its table, too.
        """
        attested = [self._attested(*own) for own in zip(self.lexicons, seated, shown, strict=True)]
        tables, numbers = self.model.tables[: len(self.numbers)], dict(self.numbers)
        for seeds, forms in zip(self.parts, attested, strict=True):
            for lemma in seeds.forms:
                if lemma in forms and (seeds.tag, lemma) not in numbers:
                    numbers[seeds.tag, lemma] = len(tables)
                    cells = {
                        slot: (form, ATTESTED_TRUST) for slot, (form, _) in forms[lemma].items()
                    }
                    tables.append(self.layout.table(seeds, lemma) | cells)
        self.model = self.model.with_tables(tables)
        for lexicon, chances, forms in zip(self.lexicons, self.pair_chances, attested, strict=True):
            pairs, slots = np.nonzero(chances)
            lemmas = (lexicon.lemmas[number] for number in lexicon.pair_lemmas[pairs])
            cells_asked = list(zip(lemmas, slots.tolist(), strict=True))
            predicted = self._predict(lexicon.seeds, cells_asked, numbers, forms)
            words = (self.spellings[number] for number in lexicon.pair_spellings[pairs])
            chances[pairs, slots] = [
                max(own.get(word, 0), LEAST_AFTER_REFIT)
                for own, word in zip(predicted, words, strict=True)
            ]

    def fitted_values(self) -> Arrays:
        chances = {f"chances{n}": own.flatten() for n, own in enumerate(self.pair_chances)}
        return analogy_arrays(self.model) | chances

    def adopt(self, fitted: Arrays) -> None:
        self.model = load_analogies(fitted, self.layout.slots)
        self.pair_chances = [
            np.array(fitted[f"chances{number}"]).reshape(-1, len(seeds.slots))
            for number, seeds in enumerate(self.parts)
        ]

    def save(self) -> Arrays:
        arrays = self.fitted_values() | in_group("changes", changes.change_arrays(self.changes))
        for number, own in enumerate(self.lexicons):
            pairs = {"pair_lemmas": own.pair_lemmas, "pair_spellings": own.pair_spellings}
            arrays |= in_group(f"part{number}", pairs | {"lemmas": pa.array(own.lemmas, STRING)})
        return arrays

    def export(self) -> Arrays:
        return analogy_arrays(self.model) | in_group("changes", changes.change_arrays(self.changes))

    def _affixes(self, seeds: Seeds) -> Affixes:
        return changes.affixes_of(self.changes, self.layout.range(seeds))

    def _load_lexicon(self, seeds: Seeds, saved: Arrays) -> Lexicon:
        pairs = np.array(saved["pair_lemmas"]), np.array(saved["pair_spellings"])
        return Lexicon(seeds, self._affixes(seeds), saved["lemmas"].to_pylist(), *pairs)

    def _find_pairs(self, seeds: Seeds, most_new: int, least: int) -> tuple[Lexicon, np.ndarray]:
        affixes, hosts = self._affixes(seeds), list(seeds.forms)
        lemmas = hosts + new_lemmas(affixes, hosts, self.spellings, most_new, least)
        spellings = {word: number for number, word in enumerate(self.spellings)}
        cells = [
            (n, slot)
            for n in range(len(lemmas) * bool(spellings))
            for slot in range(len(seeds.slots))
        ]
        forms = self._predict(
            seeds, [(lemmas[number], slot) for number, slot in cells], self.numbers, {}
        )
        rows = defaultdict[tuple[int, int], np.ndarray](lambda: np.zeros(len(seeds.slots)))
        for (number, slot), own in zip(cells, forms, strict=True):
            for form, chance in own.items():
                if chance > LEAST_CHANCE and form in spellings:
                    rows[number, spellings[form]][slot] = chance
        pairs = np.array(list(rows), np.int64).reshape(-1, 2).T.copy()
        chances = np.array(list(rows.values())).reshape(-1, len(seeds.slots))
        return Lexicon(seeds, affixes, lemmas, *pairs), chances

    def _predict(
        self,
        seeds: Seeds,
        cells: list[tuple[str, int]],
        numbers: dict[tuple[str, str], int],
        attested: dict[str, Table],
    ) -> Iterator[dict[str, float]]:
        """For each lemma and slot, the chances of the spellings that are in the corpus."""
        places = {lemma: place for place, lemma in enumerate(dict.fromkeys(x for x, _ in cells))}
        given, first = {lemma: seeds.given(lemma) for lemma in places}, self.layout.first(seeds)
        questions = [
            Question(
                attested.get(x, {}) | self.layout.table(seeds, x), numbers.get((seeds.tag, x), -1)
            )
            for x in places
        ]
        asked = [(places[lemma], first + slot) for lemma, slot in cells if slot not in given[lemma]]
        predicted = self.model.predict(questions, asked, among=set(self.spellings))
        for lemma, slot in cells:
            if forms := given[lemma].get(slot):
                yield dict.fromkeys(forms, 1 / len(forms))
            else:
                yield predicted[places[lemma], first + slot]

    def _attested(
        self, lexicon: Lexicon, is_seated: np.ndarray, shown: np.ndarray
    ) -> dict[str, Table]:
        tables, first = defaultdict[str, Table](dict), self.layout.first(lexicon.seeds)
        for pair, slot in np.argwhere(
            is_seated & (shown[lexicon.pair_lemmas] > LEAST_SHOWN)
        ).tolist():
            lemma = lexicon.lemmas[lexicon.pair_lemmas[pair]]
            if slot not in lexicon.seeds.given(lemma):
                tables[lemma][first + slot] = self.spellings[lexicon.pair_spellings[pair]], 1.0
        return tables
