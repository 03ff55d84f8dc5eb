"""Fit the network that scores proposed forms, on the dev tables of the completion task.

Prints the accuracy on the test tables, with each language's family left out of the fit.
"""

import argparse
import json
import random
from itertools import product
from pathlib import Path

import numpy as np
from inflection_task import SIZES, group_of, languages_in, read_task
from threadpoolctl import threadpool_limits

from distmorph.kernels.words import positions_of
from distmorph.models.paradigms.analogy import training
from distmorph.models.paradigms.analogy.layout import Layout, seed_lexemes
from distmorph.models.paradigms.analogy.model import Analogies, Question
from distmorph.models.paradigms.analogy.network import WEIGHTS, Lesson, Network, surprise
from distmorph.models.paradigms.analogy.proposals import FEATURES
from distmorph.models.paradigms.analogy.tables import vowels_of
from distmorph.models.paradigms.seeds import Seeds, seeds_of
from distmorph.words.cells import slot_of

UNITS, EPOCHS, BATCH, RATE, DECAY = 32, 24, 128, 0.02, 1e-3
MOST_CELLS, MOST_SLOTS = 500, 70  # of one language, so that large tables do not dominate


def pose(task, network, uses_given):
    """The model, the questions and their answers. With a network, partial tables are completed."""
    parts = seeds_of(task.whole + task.given * uses_given, None)
    layout, lexemes = Layout(parts), seed_lexemes(parts)
    numbers = {(seeds.tag, lemma): number for number, (seeds, lemma) in enumerate(lexemes)}
    tables, by_tag = [layout.table(*own) for own in lexemes], {own.tag: own for own in parts}
    asked = dict.fromkeys((parts[0].tag_of(row.features), row.lemma) for row in task.wanted)
    own_tables = [layout.table(by_tag.get(tag) or Seeds(tag), lemma) for tag, lemma in asked]
    places = {lexeme: place for place, lexeme in enumerate(asked)}
    answers = {}
    for lemma, form, features in task.wanted:
        tag = parts[0].tag_of(features)
        answers[places[tag, lemma], layout.number(tag, slot_of(features))] = form
    vowels = vowels_of(form for table in tables for form, _ in table.values())
    model = Analogies(layout.slots, tables, vowels, network)
    if network:
        model = training.complete_examples(model)
    questions = [
        Question(model.tables[numbers[lexeme]], numbers[lexeme])
        if lexeme in numbers
        else Question(table)
        for lexeme, table in zip(asked, own_tables, strict=True)
    ]
    return model, questions, answers


def lesson_of(model, questions, answers):
    cells = random.Random(0).sample(list(answers), len(answers))
    slots = set(list(dict.fromkeys(slot for _, slot in cells))[:MOST_SLOTS])
    chosen = [cell for cell in cells if cell[1] in slots][:MOST_CELLS]
    return Lesson.join(list(model.lessons(questions, {cell: answers[cell] for cell in chosen})))


def gradients(network, batch):
    hidden = np.maximum(batch.features @ network.inner + network.biases, 0)
    slopes = (surprise(network.scores(batch.features), batch)[1] / BATCH).astype(np.float32)
    by_unit = slopes[:, None] * network.outer * (hidden > 0)
    return batch.features.T @ by_unit, by_unit.sum(axis=0), slopes @ hidden, slopes @ batch.features


def fit(lessons):
    """Adam, on batches of cells."""
    rng, whole = np.random.default_rng(0), Lesson.join(lessons)
    starts = np.append(np.flatnonzero(np.diff(whole.cell_of, prepend=-1)), len(whole.cell_of))
    inner, outer = rng.normal(0, 0.2, (len(FEATURES), UNITS)), rng.normal(0, 0.1, UNITS)
    parts = inner, np.zeros(UNITS), outer, np.zeros(len(FEATURES))
    network = Network(*(part.astype(np.float32) for part in parts))
    means, squares = [0 * part for part in network], [0 * part for part in network]
    steps = EPOCHS * len(starts) // BATCH
    for step in range(1, steps + 1):
        cells = rng.integers(len(starts) - 1, size=BATCH)
        sizes = starts[cells + 1] - starts[cells]
        rows = positions_of(starts[cells], sizes)
        batch = Lesson(
            whole.features[rows], np.repeat(np.arange(BATCH), sizes), whole.is_right[rows]
        )
        for part, mean, square, gradient in zip(
            network, means, squares, gradients(network, batch), strict=True
        ):
            slope = gradient + DECAY * part
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            part -= RATE * (1 - step / steps) * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
    return network


def fit_in_two_rounds(tasks, first_lessons):
    """The second round learns what to make of predicted cells, which the first provides."""
    lessons = [first_lessons[key, uses_given] for key in tasks for uses_given in (False, True)]
    first = fit(lessons)
    return fit(lessons + [lesson_of(*pose(task, first, True)) for task in tasks.values()])


def accuracy(task, network):
    model, questions, answers = pose(task, network, True)
    model.network = training.adapted_network(model, network)
    predicted = model.predict(questions, answers, least=1.0)
    return 100 * np.mean([answers[cell] in list(forms)[:1] for cell, forms in predicted.items()])


def write(network):
    inner, biases, outer, direct = (np.round(part.astype(float), 4).tolist() for part in network)
    rows = ",\n".join(
        f"  {json.dumps(name)}: {row}" for name, row in zip(FEATURES, inner, strict=True)
    )
    named = json.dumps(dict(zip(FEATURES, direct, strict=True)), indent=2)
    WEIGHTS.write_text(
        f'{{"inner": {{\n{rows}\n}},\n"direct": {named},\n"biases": {biases},\n"outer": {outer}}}\n'
    )


def main():
    parser = argparse.ArgumentParser(prog="scripts/fit-inflection", description=__doc__)
    parser.add_argument("data", type=Path, help="see docs/performance.md")
    parser.add_argument("--write", action="store_true", help="replace the package's weights")
    arguments = parser.parse_args()
    keys = list(product(languages_in(arguments.data), SIZES))
    tasks = {key: read_task(arguments.data, *key, "dev") for key in keys}
    lessons = {
        (key, uses_given): lesson_of(*pose(tasks[key], None, uses_given))
        for key, uses_given in product(keys, (False, True))
    }
    if arguments.write:
        write(fit_in_two_rounds(tasks, lessons))
        return
    scores = {}
    for group in sorted({group_of(language) for language, _ in keys}):
        others = {key: task for key, task in tasks.items() if group_of(key[0]) != group}
        network = fit_in_two_rounds(others, lessons)
        for key in tasks.keys() - others.keys():
            scores[key] = accuracy(read_task(arguments.data, *key, "test"), network)
    for language in languages_in(arguments.data):
        print(language, *(f"{scores[language, size]:.1f}" for size in SIZES))
    print(
        "mean",
        *(f"{np.mean([x for key, x in scores.items() if key[1] == size]):.1f}" for size in SIZES),
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
