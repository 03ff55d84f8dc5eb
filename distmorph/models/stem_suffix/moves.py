"""The Gibbs moves: relabel a table (equation 8), and reseat a token (equation 9).

Tokens have no names, so each move takes one of its word's tables or tokens at random.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.generator import uniform
from distmorph.kernels.jit import inline, kernel
from distmorph.models.stem_suffix.seating import (
    MANY,
    SIZE,
    Counts,
    Tables,
    add_table,
    count_label,
    take_table,
)
from distmorph.models.stem_suffix.vocabulary import Options

STEMS, SUFFIXES, SIZES = range(3)


class Odds(NamedTuple):
    beta: float
    kappa: float
    added: np.ndarray  # (3,): what is added to a count: τ, φ, and minus the discount
    totals: np.ndarray  # (2,): τT and φF
    concentration: float
    seen: np.ndarray  # (3, class, count): the weight of a count, to the power β
    is_lognormal: bool  # whose weights do not sum to one, so that the class is drawn first
    labels: np.ndarray  # scratch: the running sum over a word's (class, option)


@inline
def _temper(odds: Odds, value: float) -> float:
    return value if odds.beta == 1.0 else value**odds.beta


@inline
def _weight(odds: Odds, side: int, kind: int, count: int) -> float:
    if count < odds.seen.shape[2] or odds.is_lognormal:
        return odds.seen[side, kind, np.uint32(min(count, odds.seen.shape[2] - 1))]
    return _temper(odds, count + odds.added[side])


@inline
def _sum_labels(counts: Counts, options: Options, odds: Odds, word: int) -> float:
    """Fill `odds.labels`. Returns the total, which lacks the factor 1/(K + κC) of every label."""
    start, width = options.offsets[word], options.offsets[word + 1] - options.offsets[word]
    total = 0.0
    for kind in range(len(counts.classes)):
        own, labels = 0.0, odds.labels[kind * width :]
        for option in range(width):
            stem, suffix = (
                np.uint32(options.stems[start + option]),
                np.uint32(options.suffixes[start + option]),
            )
            stem_weight = _weight(odds, STEMS, kind, counts.stems[stem, kind])
            own += stem_weight * _weight(odds, SUFFIXES, kind, counts.suffixes[suffix, kind])
            labels[option] = own
        members = counts.classes[kind]
        if odds.is_lognormal:
            factor = _temper(odds, members + odds.kappa) / own
        else:
            sizes = (members + odds.totals[STEMS]) * (members + odds.totals[SUFFIXES])
            factor = _temper(odds, (members + odds.kappa) / sizes)
        for option in range(width):
            labels[option] = total + factor * labels[option]
        total = labels[width - 1]
    return total


@inline
def _open_table(
    counts: Counts, options: Options, tables: Tables, odds: Odds, word: int, size: int, drawn: float
) -> None:
    """With the label at `drawn` in the running sum."""
    width, label = options.offsets[word + 1] - options.offsets[word], 0
    while odds.labels[label] <= drawn and label < width * len(counts.classes) - 1:
        label += 1
    add_table(tables, word, label % width, label // width, size)
    count_label(counts, options, word, label % width, label // width, 1)


@inline
def _random_row(tables: Tables, word: int, total: int, by_size: bool, rng: np.ndarray) -> int:
    row = tables.first[word]
    if tables.used[word] > 1:
        left = int(uniform(rng) * total)
        while True:
            left -= tables.rows[row, MANY] * (tables.rows[row, SIZE] if by_size else 1)
            if left < 0:
                break
            row += 1
    return row


@inline
def _relabel_tables(
    counts: Counts, options: Options, tables: Tables, odds: Odds, word: int, rng: np.ndarray
) -> None:
    total = 0
    for row in range(tables.first[word], tables.first[word] + tables.used[word]):
        total += tables.rows[row, MANY]
    for _ in range(total):
        option, kind, size = take_table(tables, word, _random_row(tables, word, total, False, rng))
        count_label(counts, options, word, option, kind, -1)
        drawn = uniform(rng) * _sum_labels(counts, options, odds, word)
        _open_table(counts, options, tables, odds, word, size, drawn)


@inline
def _opening_odds(counts: Counts, odds: Odds) -> float:
    tables = 0
    for members in counts.classes:
        tables += members
    mass = odds.concentration - odds.added[SIZES] * tables
    return _temper(odds, mass / (tables + odds.kappa * len(counts.classes)))


@inline
def _join_odds(tables: Tables, odds: Odds, row: int) -> float:
    return tables.rows[row, MANY] * _weight(odds, SIZES, 0, tables.rows[row, SIZE])


@inline
def _reseat_tokens(
    counts: Counts,
    options: Options,
    tables: Tables,
    odds: Odds,
    word: int,
    tokens: int,
    rng: np.ndarray,
) -> None:
    first, labels, opening, is_stale = tables.first[word], 0.0, 0.0, True
    for _ in range(tokens):
        option, kind, size = take_table(tables, word, _random_row(tables, word, tokens, True, rng))
        if size > 1:
            add_table(tables, word, option, kind, size - 1)
        else:
            count_label(counts, options, word, option, kind, -1)
        if is_stale or size == 1:  # most moves leave the labels' counts as they were
            labels, opening = _sum_labels(counts, options, odds, word), _opening_odds(counts, odds)
        joining, last = 0.0, first + tables.used[word] - 1
        for row in range(first, last + 1):
            joining += _join_odds(tables, odds, row)
        left = uniform(rng) * (joining + opening * labels)
        is_stale = left >= joining
        if is_stale:
            _open_table(counts, options, tables, odds, word, 1, uniform(rng) * labels)
            continue
        row = first
        left -= _join_odds(tables, odds, row)
        while left >= 0 and row < last:
            row += 1
            left -= _join_odds(tables, odds, row)
        option, kind, size = take_table(tables, word, row)
        add_table(tables, word, option, kind, size + 1)


@kernel
def sweep_words(
    counts: Counts,
    options: Options,
    tables: Tables,
    odds: Odds,
    order: np.ndarray,
    tokens: np.ndarray,
    reseats: bool,
    rng: np.ndarray,
) -> None:
    for word in order:
        _relabel_tables(counts, options, tables, odds, word, rng)
        if reseats and tokens[word] > 1:
            _reseat_tokens(counts, options, tables, odds, word, tokens[word], rng)


@kernel
def scatter_words(
    counts: Counts, options: Options, tables: Tables, order: np.ndarray, rng: np.ndarray
) -> None:
    """Give a random label to each table of words that have one row."""
    for word in order:
        width = options.offsets[word + 1] - options.offsets[word]
        option, kind, size, many = tables.rows[tables.first[word]]
        tables.used[word] = 0
        count_label(counts, options, word, option, kind, -many)
        for _ in range(many):
            label = int(uniform(rng) * width * len(counts.classes))
            add_table(tables, word, label % width, label // width, size)
            count_label(counts, options, word, label % width, label // width, 1)
