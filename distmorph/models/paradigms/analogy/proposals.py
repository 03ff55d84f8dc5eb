"""All the forms that a table's known cells suggest for one slot, and what speaks for each.

A proposal is a form with the known cell that suggested it. Each cell to be filled also has one
proposal with no form, which stands for every form that nothing suggested.
"""

from typing import NamedTuple

import numpy as np

from distmorph.models.paradigms.analogy import novelty, pairs, votes
from distmorph.models.paradigms.analogy.edits import new_options
from distmorph.models.paradigms.analogy.likeness import VIEWS
from distmorph.models.paradigms.analogy.pairs import Links, SlotFeatures
from distmorph.models.paradigms.analogy.tables import Tables, hash_numbers
from distmorph.words.cells import Slot

SOURCES, GUESSED_SOURCES = 6, 2  # given cells that a cell is predicted from, and predicted ones
PLAIN, ENOUGH_IF_PLAIN = 0.75, 12  # a pair whose examples agree so often needs only so many
NO_FORM = -1
FEATURES = (
    *votes.MEASURES,
    *(f"log {name}" for name in (*VIEWS, "ablaut", "product")),
    "best view",
    "log best view",
    *pairs.RATINGS,
    "borrowed",
    "from lemma",
    "source trust",
    "source is given",
    "slot distance",
    "source weight",
    "unchanged",
    "consensus",
    "log consensus",
    "given consensus",
    "best support",
    "veto",
    "lemma support",
    *novelty.NOVELTIES,
    "least novelty",
    "sources",
    "top consensus",
    "top weight",
    "no form",
)


class Proposals(NamedTuple):
    """In the order of their cells. Each cell's last proposal has no form."""

    features: np.ndarray  # float32 (proposal, feature)
    cell_of: np.ndarray  # (proposal,)
    form_of: np.ndarray  # (proposal,), or NO_FORM
    texts: np.ndarray  # int32 (form, letter)
    form_cells: np.ndarray  # (form,)


class Asked:
    """Tables with cells to fill."""

    def __init__(self, tables: Tables, numbers: np.ndarray) -> None:
        """`numbers` has each table's own among the examples, or -1."""
        self.tables, self.numbers = tables, numbers
        self.runs = novelty.runs_by_table(tables)
        self.longest = int(np.diff(tables.starts).max(initial=0))


class Examples:
    """The tables from which others are filled."""

    def __init__(self, tables: Tables, slots: list[Slot]) -> None:
        self.tables, self.features = tables, SlotFeatures(slots)
        self.runs = novelty.seen_runs(tables)
        self.longest = int(np.diff(tables.starts).max(initial=0))

    def propose(self, asked: Asked, rows: np.ndarray, target: int, ranks: int) -> Proposals:
        """For this slot in these tables: up to `ranks` forms from each known cell."""
        usable = np.flatnonzero(asked.tables.trust[rows].any(axis=0))
        links = pairs.links_to(self.tables, self.features, target, usable)
        ratings = pairs.rate(self.tables, links)
        cell_of, pair_of = self._choose_sources(asked.tables, rows, links, ratings)
        chosen, pair_of = np.unique(pair_of, return_inverse=True)
        is_plain = (ratings[chosen, 0] > PLAIN) & ~np.isin(
            links.sources[chosen], self.features.lemmas
        )
        links = pairs.select(links, chosen, np.where(is_plain, ENOUGH_IF_PLAIN, len(links.cells)))
        ratings = np.column_stack([ratings[chosen], pairs.rate_by_nearest(self.tables, links)])
        found = self._suggest(asked, rows[cell_of], links, pair_of, ranks)

        slots = links.sources[pair_of]
        trust = asked.tables.trust[rows[cell_of], slots]
        of_asks = dict(zip(pairs.RATINGS, ratings[pair_of].T, strict=True)) | {
            "borrowed": links.is_borrowed[pair_of],
            "from lemma": np.isin(slots, self.features.lemmas),
            "source trust": trust,
            "source is given": trust == 1,
            "slot distance": np.minimum(self.features.distances(target)[slots], 8) / 4,
        }
        ask_of = np.nonzero(found.keys)[0]
        named = {name: values[ask_of] for name, values in of_asks.items()}
        named |= _own_support(found.measures[found.keys != 0])
        from_lemma = np.flatnonzero(np.isin(links.sources, self.features.lemmas))
        views = pairs.view_weights(self.tables, links, from_lemma)[pair_of[ask_of]]
        named["best view"] = sum(views[:, n] * named[view] for n, view in enumerate(VIEWS))
        named["log best view"] = _soft_log(named["best view"])
        keys = found.keys[found.keys != 0] + cell_of[ask_of].astype(np.uint64)
        _, firsts, form_of = np.unique(keys, return_index=True, return_inverse=True)
        texts, form_cells = found.texts[found.keys != 0][firsts], cell_of[ask_of][firsts]
        sums = hash_numbers(texts).sum(axis=1, where=texts > 0)
        named["unchanged"] = sums[form_of] == asked.tables.sums[rows[cell_of], slots][ask_of]
        named |= _joint_support(named, ask_of, form_of, form_cells, len(rows))
        named |= self._novelty(asked, texts, rows, form_cells, form_of, target)
        return _with_no_form(named, form_of, texts, form_cells, len(rows))

    def strengths(self, slots: np.ndarray) -> np.ndarray:
        """(source, target), from 0 to 1: how well each of these slots predicts each other."""
        strengths = np.eye(len(slots))
        for column, target in enumerate(slots):
            links = pairs.links_to(self.tables, self.features, target, slots)
            rows = np.searchsorted(slots, links.sources)
            np.maximum.at(strengths[:, column], rows, pairs.rate(self.tables, links).mean(axis=1))
        return strengths

    def _choose_sources(
        self, tables: Tables, rows: np.ndarray, links: Links, ratings: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Cells and pairs: the lemma, the best given cells, and the best predicted ones."""
        own = tables.trust[np.ix_(rows, links.sources)]
        merit = own**2 * ratings.sum(axis=1) * np.where(links.is_borrowed, 0.8, 1)
        merit[:, np.isin(links.sources, self.features.lemmas)] *= 100
        merit *= _is_best_of_equals(
            tables.sums[np.ix_(rows, links.sources)] + links.is_borrowed, merit
        )
        is_chosen = np.zeros(merit.shape, bool)
        for is_eligible, most in ((own == 1, SOURCES), (own < 1, GUESSED_SOURCES)):
            best = np.argsort(-merit * is_eligible, axis=1, kind="stable")[:, :most]
            is_best = np.zeros(merit.shape, bool)
            np.put_along_axis(is_best, best, True, axis=1)
            is_chosen |= is_best & is_eligible & (merit > 0)
        cell_of, pair_of = np.nonzero(is_chosen)
        return cell_of, pair_of

    def _suggest(
        self, asked: Asked, tables: np.ndarray, links: Links, pair_of: np.ndarray, ranks: int
    ) -> votes.Suggestions:
        longest = 2 * asked.longest + self.longest + 1
        shape = len(tables), ranks
        found = votes.Suggestions(
            np.zeros(shape, np.uint64),
            np.zeros((*shape, longest), np.int32),
            np.zeros((*shape, len(votes.MEASURES)), np.float32),
        )
        known = np.full((len(asked.numbers), SOURCES + GUESSED_SOURCES), -1)
        known[tables, np.arange(len(tables)) - np.searchsorted(tables, tables)] = links.sources[
            pair_of
        ]
        asks = np.column_stack([tables, pair_of, asked.numbers[tables]])
        scratch = votes.new_ballot(longest), new_options(longest)
        aligned = pairs.align(self.tables, links)
        votes.suggest_forms(self.tables, aligned, asked.tables, asks, known, *scratch, found)
        return found

    def _novelty(
        self,
        asked: Asked,
        texts: np.ndarray,
        rows: np.ndarray,
        form_cells: np.ndarray,
        form_of: np.ndarray,
        target: int,
    ) -> dict[str, np.ndarray]:
        """Beyond that of the cell's least novel form, since a new stem is new in all of them."""
        counts = np.zeros((len(texts), len(novelty.NOVELTIES)))
        runs = np.zeros((texts.shape[1] + 1, novelty.KINDS), np.uint64)
        seen, scratch = (self.runs, asked.runs), (runs, np.zeros((2, novelty.KINDS)))
        novelty.measure_novelty(texts, rows[form_cells], target, *seen, *scratch, counts)
        least = np.full((len(rows), counts.shape[1]), np.inf)
        np.minimum.at(least, form_cells, counts)
        excess = np.log1p(counts - least[form_cells])[form_of]
        named = dict(zip(novelty.NOVELTIES, excess.T, strict=True))
        return named | {
            "least novelty": np.log1p(
                counts[form_of, novelty.NOVELTIES.index("3 letters new here")]
            )
        }


def _is_best_of_equals(keys: np.ndarray, merit: np.ndarray) -> np.ndarray:
    """In each row. A form that fills several cells is heard once."""
    order, is_best = np.lexsort((-merit, keys)), np.zeros(keys.shape, bool)
    ordered = np.take_along_axis(keys, order, axis=1)
    np.put_along_axis(is_best, order, np.diff(ordered, prepend=np.uint64(1)) > 0, axis=1)
    return is_best


def _soft_log(shares: np.ndarray) -> np.ndarray:
    """From 0 to about 1, as the share goes from 0 to 1."""
    return np.log1p(shares * 300) / 5.7


def _own_support(measures: np.ndarray) -> dict[str, np.ndarray]:
    named = dict(zip(votes.MEASURES, measures.T, strict=True))
    named |= {f"log {view}": _soft_log(named[view]) for view in (*VIEWS, "ablaut")}
    named["log product"] = _soft_log(named["front"] * named["inside"] * named["end"])
    for name in ("voters", "examples"):
        named[name] = np.log1p(np.minimum(named[name], 100)) / 2
    for name in ("shared end", "shared front", "any shared end", "any shared front", "fit inside"):
        named[name] = named[name] / 3
    return named


def _most(values: np.ndarray, groups: np.ndarray, count: int) -> np.ndarray:
    most = np.zeros(count)
    np.maximum.at(most, groups, values.astype(float))
    return most


def _joint_support(
    named: dict[str, np.ndarray],
    ask_of: np.ndarray,
    form_of: np.ndarray,
    form_cells: np.ndarray,
    cells: int,
) -> dict[str, np.ndarray]:
    """What the known cells say of a form together, each by its pair's ratings."""
    cell_of, forms = form_cells[form_of], len(form_cells)
    shares = (
        0.4 * named["all"]
        + 0.4 * named["best view"]
        + 0.2 * named["front"] * named["inside"] * named["end"]
    )
    sure = _most(shares, ask_of, ask_of.max(initial=0) + 1)[ask_of]
    weights = (named["as nearest"] + named["repeated"]) / 2 * named["source trust"]
    weights = weights**4 * sure * (0.3 + named["applicable"]) * np.where(named["borrowed"], 0.3, 1)
    is_first = np.diff(ask_of, prepend=-1) > 0

    def consensus(own: np.ndarray, values: np.ndarray) -> np.ndarray:
        total = np.bincount(cell_of, own * is_first, cells)[cell_of]
        return np.bincount(form_of, own * values, forms)[form_of] / (total + 1e-12)

    agreed = consensus(weights, shares)
    return {
        "source weight": weights,
        "consensus": agreed,
        "log consensus": _soft_log(agreed),
        "given consensus": consensus(weights * named["source is given"], shares),
        "best support": _most(weights * shares, form_of, forms)[form_of],
        "veto": consensus(np.sqrt(weights), _soft_log(shares)),
        "lemma support": _most(named["from lemma"] * _soft_log(shares), form_of, forms)[form_of],
        "sources": np.log1p(np.bincount(cell_of, is_first * named["source is given"], cells))[
            cell_of
        ],
        "top consensus": _most(agreed, cell_of, cells)[cell_of],
        "top weight": _most(weights, cell_of, cells)[cell_of],
        "no form": np.zeros(len(form_of)),
    }


def _with_no_form(
    named: dict[str, np.ndarray],
    form_of: np.ndarray,
    texts: np.ndarray,
    form_cells: np.ndarray,
    cells: int,
) -> Proposals:
    cell_of, features = (
        form_cells[form_of],
        np.zeros((len(form_of) + cells, len(FEATURES)), np.float32),
    )
    own_rows, last_rows = (
        np.arange(len(form_of)) + cell_of,
        np.cumsum(np.bincount(cell_of, minlength=cells) + 1) - 1,
    )
    features[own_rows] = np.array([named[name] for name in FEATURES], np.float32).T
    for name in ("sources", "top consensus", "top weight", "examples", "applicable"):
        features[last_rows, FEATURES.index(name)] = _most(named[name], cell_of, cells)
    features[last_rows, FEATURES.index("no form")] = 1
    all_cells, all_forms = np.zeros(len(features), np.int64), np.full(len(features), NO_FORM)
    all_cells[own_rows], all_cells[last_rows], all_forms[own_rows] = (
        cell_of,
        np.arange(cells),
        form_of,
    )
    return Proposals(features, all_cells, all_forms, texts, form_cells)
