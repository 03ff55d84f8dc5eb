"""The pairs of slots from which a slot can be predicted, their examples, and how well they do.

An example of a pair is a table that has both slots. A pair with few can borrow those of pairs
that differ by the same features: singular is to plural in the dative as it is in the genitive.
"""

import zlib
from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import kernel
from distmorph.kernels.words import offsets_of, positions_of
from distmorph.models.paradigms.analogy.alignment import MAX_STRETCHES, align_all
from distmorph.models.paradigms.analogy.likeness import ALL, VIEWS, shared_edge, weigh
from distmorph.models.paradigms.analogy.tables import Tables, form_at, hash_numbers
from distmorph.words.cells import Slot

# The chance that two examples make the same change; that one's change is another's too; and that
# it is the change of the example that ends most like it.
RATINGS = ("same", "repeated", "as nearest")
LEMMA = ";lemma"  # the feature of the slot that holds a lemma; no file can give it
MOST_RATED = 24  # examples of a pair
MOST_VIEWED = 50
FEW_EXAMPLES = 6  # a slot that fewer tables give may borrow
MOST_LENT_TO = 32  # source slots
MOST_BORROWED = 100  # examples of a pair


class Links(NamedTuple):
    """Pairs that lead to one slot, with their examples, of which the most trusted come first."""

    sources: np.ndarray  # int64 (pair,): a slot
    is_borrowed: np.ndarray  # bool (pair,)
    offsets: np.ndarray  # int64 (pair + 1,): into the examples
    cells: np.ndarray  # int64 (example, 3): a table, a source slot and a target slot
    trust: np.ndarray  # (example,)


class Pairs(NamedTuple):
    """Links whose examples are aligned."""

    sources: np.ndarray
    offsets: np.ndarray
    cells: np.ndarray
    trust: np.ndarray
    stretches: np.ndarray  # int16 (example, stretch, 3)
    stretch_counts: np.ndarray  # int64 (example,)


class SlotFeatures:
    def __init__(self, slots: list[Slot]) -> None:
        names = sorted(set[str]().union(*slots))
        self.has = np.array([[name in slot for name in names] for slot in slots])
        hashes = hash_numbers(np.array([zlib.crc32(name.encode()) for name in names]))
        # Sums again, so that pairs with the same difference of features have that of keys too.
        self.keys = (self.has * hashes).sum(axis=1)
        self.lemmas = np.flatnonzero([LEMMA in slot for slot in slots])
        self.order = np.argsort(self.keys, kind="stable")

    def distances(self, target: int) -> np.ndarray:
        return (self.has != self.has[target]).sum(axis=1)

    def parallels(self, source: int, target: int) -> tuple[np.ndarray, np.ndarray]:
        """The other pairs that differ as this one does, the nearest first."""
        wanted = self.keys - self.keys[source] + self.keys[target]
        places = np.searchsorted(self.keys, wanted, sorter=self.order)
        targets = self.order[np.minimum(places, len(wanted) - 1)]
        sources = np.flatnonzero((self.keys[targets] == wanted) & (targets != target))
        sources = sources[np.argsort(self.distances(source)[sources], kind="stable")]
        return sources, targets[sources]


def links_to(examples: Tables, features: SlotFeatures, target: int, usable: np.ndarray) -> Links:
    """From each of the `usable` slots."""
    shown = np.flatnonzero(examples.trust[:, target])
    shown = shown[np.argsort(-examples.trust[shown, target], kind="stable")]
    usable = usable[usable != target]
    pair_of, rows = np.nonzero(examples.trust[np.ix_(shown, usable)].T)
    cells = [np.column_stack([shown[rows], usable[pair_of], np.full(len(rows), target)])]
    sources, sizes = usable.tolist(), np.bincount(pair_of, minlength=len(usable)).tolist()
    if np.count_nonzero(examples.trust[:, target] == 1) < FEW_EXAMPLES:
        for source in _borrowers(features, target, usable):
            lent = _borrow(examples, *features.parallels(source, target))
            cells.append(lent)
            sources.append(source)
            sizes.append(len(lent))
    joined, counts = np.concatenate(cells), np.array(sizes, np.int64)
    trust = examples.trust[joined[:, 0], joined[:, 1]] * examples.trust[joined[:, 0], joined[:, 2]]
    is_borrowed = np.arange(len(sources)) >= len(usable)
    return Links(np.array(sources, np.int64), is_borrowed, offsets_of(counts), joined, trust**2)


def _borrowers(features: SlotFeatures, target: int, usable: np.ndarray) -> list[int]:
    nearest = usable[np.argsort(features.distances(target)[usable], kind="stable")[:MOST_LENT_TO]]
    return np.union1d(nearest, np.intersect1d(usable, features.lemmas)).tolist()


def _borrow(examples: Tables, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    trust = (examples.trust[:, sources] * examples.trust[:, targets]).T
    lenders, tables = np.nonzero(trust)
    best = np.argsort(trust[lenders, tables] < 1, kind="stable")[:MOST_BORROWED]
    return np.column_stack([tables, sources[lenders], targets[lenders]])[best]


@kernel
def _rate(links: Links, changes: np.ndarray, ratings: np.ndarray) -> None:
    for pair in range(len(ratings)):
        first = links.offsets[pair]
        last = min(links.offsets[pair + 1], first + MOST_RATED)
        total = 0.0
        for one in range(first, last):
            same, others = 0.0, 0.0
            for other in range(first, last):
                weight = links.trust[other] * (other != one)
                same += weight * (changes[one] == changes[other])
                others += weight
            ratings[pair, 0] += links.trust[one] * same / max(others, 1.0)
            ratings[pair, 1] += links.trust[one] * min(same, 1.0)
            total += links.trust[one]
        for rating in range(2):
            ratings[pair, rating] = (ratings[pair, rating] + 0.4 * (total > 0)) / (total + 1)


@kernel
def _rate_by_nearest(
    examples: Tables, links: Links, changes: np.ndarray, ratings: np.ndarray
) -> None:
    for pair in range(len(ratings)):
        first = links.offsets[pair]
        last = min(links.offsets[pair + 1], first + MOST_RATED)
        right, total = 0.4, 1.0
        for one in range(first, last):
            form = form_at(examples, links.cells[one, 0], links.cells[one, 1])
            same, others = 0.0, 1e-9
            for other in range(first, last):
                source = form_at(examples, links.cells[other, 0], links.cells[other, 1])
                weight = (
                    links.trust[other] * (other != one) * (1 + shared_edge(form, source, True)) ** 4
                )
                same += weight * (changes[one] == changes[other])
                others += weight
            right += links.trust[one] * same / others
            total += links.trust[one]
        ratings[pair] = right / total


@kernel
def _rate_views(
    examples: Tables, links: Links, changes: np.ndarray, scratch: np.ndarray, fits: np.ndarray
) -> None:
    """Add up the log share of the votes that each example's change gets from the others."""
    weights, same, others = scratch[0], scratch[1], scratch[2]
    for pair in range(len(fits)):
        first, last = links.offsets[pair], links.offsets[pair + 1]
        for one in range(first, last):
            form = form_at(examples, links.cells[one, 0], links.cells[one, 1])
            same[:], others[:] = 0.0, 1e-9
            for other in range(first, last):
                source = form_at(examples, links.cells[other, 0], links.cells[other, 1])
                weigh(form, source, links.trust[other] * (other != one), 0.0, weights)
                for view in range(len(VIEWS)):
                    same[view] += weights[view] * (changes[one] == changes[other])
                    others[view] += weights[view]
            for view in range(len(VIEWS)):
                fits[pair, view] += links.trust[one] * np.log(0.05 + same[view] / others[view])


def view_weights(examples: Tables, links: Links, rated: np.ndarray) -> np.ndarray:
    """(pair, view): how far to trust each view. Only the `rated` pairs' views are tried."""
    some, fits = select(links, rated, MOST_VIEWED), np.zeros((len(rated), len(VIEWS)))
    _rate_views(examples, some, _changes(examples, some), np.zeros((3, len(VIEWS))), fits)
    odds = np.exp(fits - fits.max(axis=1, keepdims=True))
    weights = np.tile(np.eye(len(VIEWS))[ALL], (len(links.sources), 1))
    weights[rated] = odds / odds.sum(axis=1, keepdims=True)
    return weights


def _changes(examples: Tables, links: Links) -> np.ndarray:
    tables, sources, targets = links.cells.T
    return examples.sums[tables, targets] - examples.sums[tables, sources]


def rate(examples: Tables, links: Links) -> np.ndarray:
    """(pair, 2): the first two of `RATINGS`, which are quick to find. Without examples, 0."""
    ratings = np.zeros((len(links.sources), 2))
    _rate(links, _changes(examples, links), ratings)
    return ratings


def rate_by_nearest(examples: Tables, links: Links) -> np.ndarray:
    ratings = np.zeros(len(links.sources))
    _rate_by_nearest(examples, links, _changes(examples, links), ratings)
    return ratings


def select(links: Links, chosen: np.ndarray, most: np.ndarray | int) -> Links:
    """Some of the pairs, each with its first examples."""
    sizes = np.minimum(np.diff(links.offsets)[chosen], most)
    rows = positions_of(links.offsets[chosen], sizes)
    return Links(
        links.sources[chosen],
        links.is_borrowed[chosen],
        offsets_of(sizes),
        links.cells[rows],
        links.trust[rows],
    )


def align(examples: Tables, links: Links) -> Pairs:
    stretches = np.empty((len(links.cells), MAX_STRETCHES, 3), np.int16)
    counts = np.empty(len(links.cells), np.int64)
    align_all(examples, links.cells, stretches, counts)
    return Pairs(links.sources, links.offsets, links.cells, links.trust, stretches, counts)
