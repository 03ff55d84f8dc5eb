"""Fill cells by analogy with a set of example tables."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from distmorph.models.paradigms.analogy.network import Lesson, Network, softmax
from distmorph.models.paradigms.analogy.proposals import NO_FORM, Asked, Examples, Proposals
from distmorph.models.paradigms.analogy.tables import Table, pack_tables, texts_of
from distmorph.words.cells import Slot

Cell = tuple[int, int]  # a table's place in a list, and a slot
BATCH = 500  # cells of one slot
RANKS = 16  # forms that each known cell suggests
MOST_TRUST = 0.99  # in a form that was not given


class Question(NamedTuple):
    table: Table  # the lemma and the other known cells
    number: int = -1  # its own place among the examples, if it has one


class Analogies:
    def __init__(
        self, slots: list[Slot], tables: list[Table], vowels: str, network: Network
    ) -> None:
        self.slots, self.tables, self.vowels, self.network = slots, tables, vowels, network

    def with_tables(self, tables: list[Table]) -> "Analogies":
        return Analogies(self.slots, tables, self.vowels, self.network)

    @cached_property
    def examples(self) -> Examples:
        return Examples(pack_tables(self.tables, len(self.slots), self.vowels), self.slots)

    def predict(
        self,
        questions: list[Question],
        cells: Iterable[Cell],
        least: float = 0.0,
        among: Container[str] | None = None,
    ) -> dict[Cell, dict[str, float]]:
        """The forms with over `least` times the chance of the likeliest, which comes first.

        What is missing from a sum of 1 is the chance of all the forms that nothing suggests. A
        cell that is known is predicted from the others. With `among`, only those forms are kept.
        """
        found: dict[Cell, dict[str, float]] = {}
        for own_cells, proposals in self._propose(questions, cells):
            chances = softmax(self.network.scores(proposals.features), proposals.cell_of)
            by_form = np.bincount(proposals.form_of - NO_FORM, chances, len(proposals.texts) + 1)[
                1:
            ]
            best = np.zeros(len(own_cells))
            np.maximum.at(best, proposals.form_cells, by_form)
            kept = np.flatnonzero(by_form >= least * best[proposals.form_cells])
            kept = kept[np.argsort(-by_form[kept], kind="stable")]
            forms: list[dict[str, float]] = [{} for _ in own_cells]
            named = proposals.form_cells[kept].tolist(), texts_of(proposals.texts[kept])
            for cell, text, chance in zip(*named, by_form[kept].tolist(), strict=True):
                if among is None or text in among:
                    forms[cell][text] = forms[cell].get(text, 0.0) + chance
            found.update(zip(own_cells, forms, strict=True))
        return found

    def complete(
        self, questions: list[Question], cells: Iterable[Cell], least: float
    ) -> list[Table]:
        """The tables, with each of these cells whose likeliest form has at least this chance."""
        tables = [dict(question.table) for question in questions]
        for (number, slot), forms in self.predict(questions, cells, least=1.0).items():
            for form, chance in forms.items():
                if chance >= least:
                    tables[number].setdefault(slot, (form, min(chance, MOST_TRUST)))
        return tables

    def lessons(self, questions: list[Question], answers: Mapping[Cell, str]) -> Iterator[Lesson]:
        for cells, proposals in self._propose(questions, answers):
            forms = zip(texts_of(proposals.texts), proposals.form_cells, strict=True)
            are_right = [text == answers[cells[cell]] for text, cell in forms]
            is_right = np.array([*are_right, False])[proposals.form_of]
            is_missed = np.bincount(proposals.cell_of, is_right) == 0
            is_right[proposals.form_of == NO_FORM] = is_missed
            yield Lesson(proposals.features, proposals.cell_of, is_right)

    def _propose(
        self, questions: list[Question], cells: Iterable[Cell]
    ) -> Iterator[tuple[list[Cell], Proposals]]:
        by_slot = defaultdict[int, set[int]](set)
        for number, slot in cells:
            by_slot[slot].add(number)
        if not by_slot:
            return
        tables = pack_tables([own.table for own in questions], len(self.slots), self.vowels)
        asked = Asked(tables, np.array([own.number for own in questions]))
        for slot, numbers in by_slot.items():
            for rows in np.array_split(sorted(numbers), -(-len(numbers) // BATCH)):
                own_cells = [(row, slot) for row in rows.tolist()]
                yield own_cells, self.examples.propose(asked, rows, slot, RANKS)
