"""Fit the string model to one language's tables."""

import random
from collections import defaultdict

from distmorph.models.paradigms.analogy.model import Analogies, Cell, Question
from distmorph.models.paradigms.analogy.network import Lesson, Network, adapt
from distmorph.models.paradigms.analogy.tables import lemma_slot_of

LEAST_TO_INFER = 0.5
MOST_COMPLETED = 200  # tables
FOLDS = 5
MOST_HIDDEN, MOST_SLOTS, CELLS_A_FOLD = 40, 20, 300  # tables, slots and cells that a fold asks for
CELLS_LEFT = (0, 0, 0, 1, 3, 8, 20)  # in a hidden table, beside its lemma


def complete_examples(model: Analogies) -> Analogies:
    """Predict the rest of the partly given tables, which then are examples for every pair."""
    lemma_slots = [lemma_slot_of(table) for table in model.tables]
    shown = defaultdict[int, set[int]](set)
    for lemma_slot, table in zip(lemma_slots, model.tables, strict=True):
        shown[lemma_slot].update(table)
    empty = [
        sorted(shown[own] - table.keys())
        for own, table in zip(lemma_slots, model.tables, strict=True)
    ]
    partial = [number for number, slots in enumerate(empty) if slots][:MOST_COMPLETED]
    questions = [Question(table, number) for number, table in enumerate(model.tables)]
    cells = [(number, slot) for number in partial for slot in empty[number]]
    return model.with_tables(model.complete(questions, cells, LEAST_TO_INFER))


def adapted_network(model: Analogies, network: Network) -> Network:
    """Hide some tables' cells, predict them from the rest, and fit `network` to the outcome."""
    rng, numbers = random.Random(0), list(range(len(model.tables)))
    rng.shuffle(numbers)
    folds = (numbers[fold::FOLDS][:MOST_HIDDEN] for fold in range(FOLDS))
    lessons = [lesson for hidden in folds for lesson in _lessons(model, hidden, rng)]
    return adapt(network, Lesson.join(lessons)) if lessons else network


def _lessons(model: Analogies, hidden: list[int], rng: random.Random) -> list[Lesson]:
    tables, answers = list(model.tables), dict[Cell, str]()
    for place, number in enumerate(hidden):
        table, lemma_slot = tables[number], lemma_slot_of(tables[number])
        given = [slot for slot, (_, trust) in table.items() if trust == 1 and slot != lemma_slot]
        rng.shuffle(given)
        left = min(rng.choice(CELLS_LEFT), max(len(given) - 1, 0))
        tables[number] = {slot: table[slot] for slot in [lemma_slot, *given[:left]]}
        answers |= {(place, slot): table[slot][0] for slot in given[left:]}
    cells = rng.sample(list(answers), len(answers))
    slots = set(list(dict.fromkeys(slot for _, slot in cells))[:MOST_SLOTS])
    asked = [cell for cell in cells if cell[1] in slots][:CELLS_A_FOLD]
    questions = [Question(tables[number], number) for number in hidden]
    return list(
        model.with_tables(tables).lessons(questions, {cell: answers[cell] for cell in asked})
    )
