"""The hyperparameters and letter models of a chain, and how they are stored."""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import inline
from distmorph.kernels.letters import EDGE, unigram_probability
from distmorph.models.nested.lexicon import PARTS, STEM
from distmorph.models.nested.root_letters import (
    KINDS,
    LENGTHS,
    RootFactors,
    RootLetters,
    root_probability,
)

EMPTY_CHAIN = 0.5  # the base probability of a chain of no affixes


class Parameters(NamedTuple):
    discount: np.ndarray  # (cache,)
    concentration: np.ndarray  # (cache,)
    more: np.ndarray  # (part,): the probability of one more morph in a chain
    affix_cost: np.ndarray  # (1,): nats that a word pays for having prefixes, and for suffixes
    unigrams: np.ndarray  # (part, symbols + 2): the base of prefixes and suffixes
    roots: RootLetters


@inline
def base_probability(parameters: Parameters, part: int, spelling: np.ndarray) -> float:
    if part == STEM:
        return root_probability(parameters.roots, spelling)
    return unigram_probability(parameters.unigrams[part], spelling)


def save_parameters(parameters: Parameters, factors: RootFactors | None) -> Arrays:
    named = parameters._asdict()
    named |= named.pop("roots")._asdict() | (factors._asdict() if factors else {})
    return {name: values.ravel() for name, values in named.items()}


def load_parameters(saved: Arrays) -> Parameters:
    return Parameters(
        discount=np.array(saved["discount"]),
        concentration=np.array(saved["concentration"]),
        more=np.array(saved["more"]),
        affix_cost=np.array(saved.get("affix_cost", [0.0])),
        unigrams=np.array(saved["unigrams"]).reshape(PARTS, -1),
        roots=_load_roots(saved) if "kinds" in saved else _trigram_as_roots(saved),
    )


def load_factors(saved: Arrays) -> RootFactors | None:
    """None for a chain that still has a stored trigram."""
    if "prior_steps" not in saved:
        return None
    return RootFactors(
        prior_steps=np.array(saved["prior_steps"]).reshape(KINDS, KINDS, -1),
        odds_by_letter=np.array(saved["odds_by_letter"]).reshape(KINDS, -1),
        odds_by_length=np.array(saved["odds_by_length"]).reshape(KINDS, KINDS, LENGTHS),
    )


def _load_roots(saved: Arrays) -> RootLetters:
    classes = len(saved["kinds"])
    return RootLetters(
        kinds=np.rint(saved["kinds"]).astype(np.int64),  # the rungs of a ladder adopt their mean
        steps=np.array(saved["steps"]).reshape(-1, classes, classes),
        shares=np.array(saved["shares"]),
        stops=np.array(saved["stops"]).reshape(-1, classes, LENGTHS),
        goes_on=np.array(saved["goes_on"]).reshape(-1, classes, LENGTHS),
    )


def _trigram_as_roots(saved: Arrays) -> RootLetters:
    """Stored chains may have a trigram, in which stopping is a step to the edge.

    With each class as a kind of its own, the tables give the very same probabilities.
    """
    classes = round(len(saved["steps"]) ** (1 / 3))
    steps = np.array(saved["steps"]).reshape(classes, classes, classes)
    stops = steps[:, :, [EDGE]].repeat(LENGTHS, axis=2).copy()
    shares = np.array(saved["shares"])
    return RootLetters(np.arange(classes), steps, shares, stops, np.ones_like(stops))
