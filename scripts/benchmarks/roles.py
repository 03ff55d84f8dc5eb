"""Fit the weights of roles, and score them."""

import numpy as np
from pooling_fit import IMPORTANCE

from distmorph.segmentation.columns import fill_column, morph_column, role_column
from distmorph.segmentation.lexicon.morph_roles import role_features
from distmorph.segmentation.pooling.regression import fit_logistic
from distmorph.words.strings import as_words, cut_words

PENALTY = 0.001


def _with_right_edges(gold, morph_lines):
    """For each morph, the gold's roles for its span. None if its word is left whole."""
    for spans, line in zip(gold.values(), morph_lines, strict=True):
        start = 0
        for morph in line.split():
            yield spans.get((start, start + len(morph))) if " " in line else None
            start += len(morph)


def share_right(model, gold):
    """The percent of the morphs whose two edges are right, in words that are cut."""
    wanted = _with_right_edges(gold, fill_column(morph_column, model, gold))
    found = " ".join(fill_column(role_column, model, gold)).split()
    marks = [role in roles for role, roles in zip(found, wanted, strict=True) if roles]
    return 100 * np.mean(marks)


def training_set(model, gold):
    """The features of those morphs, and whether each is a stem."""
    gold = {word: spans for word, spans in gold.items() if "-" not in word}
    words = as_words(gold)
    spelled, probabilities = model.spell(words), model.probabilities(words)
    morphs = model.morph_roles.morphs_of(cut_words(spelled.words, spelled.gather(probabilities)))
    wanted = list(_with_right_edges(gold, cut_words(words, probabilities).to_pylist()))
    is_judged = np.array(list(map(bool, wanted)))
    features = {name: values[is_judged] for name, values in role_features(morphs).items()}
    return features, np.array([("stem" in roles) / len(roles) for roles in wanted if roles])


def fit_weights(by_language):
    """Each language counts alike, but for its importance."""
    features, targets = zip(*by_language.values(), strict=True)
    importance = [
        np.full(len(of_language), IMPORTANCE.get(language.name, 1) / len(of_language))
        for language, of_language in zip(by_language, targets, strict=True)
    ]
    rows = np.vstack([np.column_stack(list(columns.values())) for columns in features])
    weights = fit_logistic(rows, np.concatenate(targets), PENALTY, np.concatenate(importance))
    return dict(zip(features[0], weights.round(3).tolist(), strict=True))
