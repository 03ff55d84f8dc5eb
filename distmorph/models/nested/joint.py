"""The sufficient statistics of a chain's analyses, and the log joint that follows from them.

All are sums of integers over the entries, so none depends on the order of the table, and those of
several ranges of keys add up.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.letters import count_symbols
from distmorph.kernels.morph_table import EMPTY
from distmorph.kernels.pitman_yor import Histogram, add_histograms, histogram_of, log_partition
from distmorph.models.nested import root_letters
from distmorph.models.nested.lexicon import AFFIXES, INNER, PARTS, STEM, Lexicon, live_entries
from distmorph.models.nested.parameters import EMPTY_CHAIN, Parameters
from distmorph.models.nested.root_letters import RootCounts


class Statistics(NamedTuple):
    histograms: list[Histogram]  # for each cache
    types: np.ndarray  # (cache,)
    continues: np.ndarray  # (part,): how often an outer type took one more morph
    stops: np.ndarray  # (part,): and how often it stopped
    affix_chains: int  # types, the empty ones included
    affixed: int  # the words with prefixes, plus those with suffixes
    affix_letters: np.ndarray  # (part, symbols + 2)
    roots: RootCounts


def statistics_of(lexicon: Lexicon, kinds: np.ndarray, symbols: int) -> Statistics:
    """The roots' letters are counted by these kinds."""
    table = lexicon.table
    counts = lexicon.counts[: table.size[0]]
    stops = lexicon.types[:INNER] - (counts[EMPTY, :INNER] > 0)
    affix_letters = np.zeros((PARTS, symbols + 2), np.int64)
    for part in AFFIXES:
        affix_letters[part] = count_symbols(table, live_entries(lexicon, INNER + part), symbols)
    roots = live_entries(lexicon, INNER + STEM)
    return Statistics(
        histograms=[histogram_of(of_cache) for of_cache in counts.T],
        types=lexicon.types.copy(),
        continues=lexicon.items[INNER:] - stops,
        stops=stops,
        affix_chains=sum(lexicon.types[part] for part in AFFIXES),
        affixed=sum(lexicon.items[part] - counts[EMPTY, part] for part in AFFIXES),
        affix_letters=affix_letters,
        roots=root_letters.count_roots(table, roots, kinds, symbols),
    )


def add_statistics(of_ranges: list[Statistics]) -> Statistics:
    histograms, *numbers, roots = zip(*of_ranges, strict=True)
    by_cache = [add_histograms(of_cache) for of_cache in zip(*histograms, strict=True)]
    root_counts = RootCounts._make(map(sum, zip(*roots, strict=True)))
    return Statistics._make([by_cache, *map(sum, numbers), root_counts])


def log_joint(statistics: Statistics, parameters: Parameters) -> float:
    """Of the words and their analyses, given the parameters."""
    total = (statistics.continues * np.log(parameters.more)).sum()
    total += (statistics.stops * np.log1p(-parameters.more)).sum()
    total += statistics.affix_chains * np.log(EMPTY_CHAIN)
    total -= statistics.affixed * parameters.affix_cost[0]
    for cache, histogram in enumerate(statistics.histograms):
        discount, concentration = parameters.discount[cache], parameters.concentration[cache]
        total += log_partition(histogram, discount, concentration)
    total += (statistics.affix_letters * np.log(parameters.unigrams)).sum()
    return float(total + root_letters.log_probability(parameters.roots, statistics.roots))
