"""The priors of the hyperparameters and letter models, and their Gibbs step.

At inverse temperature β each is drawn from its prior, times the joint to the power β. The priors of
d, θ and γ are uniform over a grid, so a draw from one is exact.
"""

import numpy as np

from distmorph.kernels.letters import normalise
from distmorph.kernels.pitman_yor import Histogram, log_partitions
from distmorph.models.nested.joint import Statistics
from distmorph.models.nested.lexicon import CACHES, INNER, PARTS, STEM
from distmorph.models.nested.parameters import Parameters
from distmorph.models.nested.root_letters import (
    RootFactors,
    draw_dirichlet,
    initial_letters,
    update_letters,
)
from distmorph.models.nested.settings import NestedSettings

DISCOUNTS = np.linspace(0.05, 0.5, 10)
CONCENTRATIONS = np.geomspace(1, 1e6, 37)  # as multiples of the cache's least
MORE = 1 / (1 + np.exp(-np.linspace(-7, 4, 56)))  # evenly spaced log odds


def least_concentrations(settings: NestedSettings) -> np.ndarray:
    """With too low a θ, an inner cache decays into single letters that spell everything."""
    affixes, roots = settings.morph_concentration[0], settings.root_concentration[0]
    inner = np.array([affixes, roots, affixes])
    if settings.least_concentration:
        inner = np.maximum(inner, settings.least_concentration[0])
    return np.concatenate([np.ones(PARTS), inner])


def initial_parameters(
    by_own_kinds: Statistics, settings: NestedSettings
) -> tuple[Parameters, RootFactors]:
    """The words start unsplit, with no affixes, so all letter models are fitted to the roots."""
    roots, factors = initial_letters(by_own_kinds.roots, settings.smoothing[0])
    letters_and_end = np.append(by_own_kinds.roots.symbols, by_own_kinds.types[INNER + STEM])
    concentration = least_concentrations(settings)
    concentration[:INNER] = settings.concentration[0]
    parameters = Parameters(
        discount=np.full(len(CACHES), settings.discount[0]),
        concentration=concentration,
        more=np.full(PARTS, settings.more[0]),
        affix_cost=np.array(settings.affix_cost[:1]),
        unigrams=np.stack([normalise(letters_and_end + 1)] * PARTS),
        roots=roots,
    )
    return parameters, factors


def draw_parameters(
    statistics: Statistics,
    kinds: np.ndarray,
    factors: RootFactors,
    settings: NestedSettings,
    beta: float,
    rng: np.random.Generator,
) -> tuple[Parameters, RootFactors]:
    caches = [
        _draw_cache(histogram, least * CONCENTRATIONS, beta, rng)
        for histogram, least in zip(
            statistics.histograms, least_concentrations(settings), strict=True
        )
    ]
    discount, concentration = np.array(caches).T.copy()
    roots, factors = update_letters(
        kinds, factors, statistics.roots, settings.smoothing[0], beta, rng.standard_gamma
    )
    parameters = Parameters(
        discount=discount,
        concentration=concentration,
        more=_draw_more(statistics, settings.most_roots[0], beta, rng),
        affix_cost=np.array(settings.affix_cost[:1]),
        unigrams=draw_dirichlet(beta * statistics.affix_letters + 1, rng.standard_gamma),
        roots=roots,
    )
    return parameters, factors


def _draw_cache(
    histogram: Histogram, concentrations: np.ndarray, beta: float, rng: np.random.Generator
) -> tuple[float, float]:
    scores = beta * log_partitions(histogram, DISCOUNTS, concentrations)
    row, column = divmod(_draw_index(scores.ravel(), rng), len(concentrations))
    return DISCOUNTS[row], concentrations[column]


def _draw_more(
    statistics: Statistics, most_roots: float, beta: float, rng: np.random.Generator
) -> np.ndarray:
    more = np.empty(PARTS)
    for part in range(PARTS):
        grid = most_roots * MORE if part == STEM else MORE
        scores = statistics.continues[part] * np.log(grid)
        scores += statistics.stops[part] * np.log1p(-grid)
        more[part] = grid[_draw_index(beta * scores, rng)]
    return more


def _draw_index(log_weights: np.ndarray, rng: np.random.Generator) -> int:
    """By the Gumbel-max trick."""
    return int(np.argmax(log_weights + rng.gumbel(size=len(log_weights))))
