"""Which spellings of the corpus each lemma could have, and which unknown lemmas it suggests."""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from scipy import sparse

from distmorph.kernels.letters import word_log_probabilities
from distmorph.models.paradigms.edit_options import Inventory
from distmorph.models.paradigms.edits import END, INSIDE, KEEP, START, Script
from distmorph.models.paradigms.strings import EditLattice
from distmorph.words.packing import alphabet_of, pack
from distmorph.words.strings import STRING

# A new lexeme is considered if so many spellings point to it.
LEAST_SPELLINGS = 3


class Matches(NamedTuple):
    """The scripts that turn a lemma into a spelling of the corpus. A pair may have several."""

    rows: np.ndarray  # (place, script)
    pair_of: np.ndarray  # (script,)
    lemmas: np.ndarray  # (pair,)
    spellings: np.ndarray  # (pair,)

    def script_chances(self, chances: list[np.ndarray]) -> np.ndarray:
        start, inside, end = (own[rows] for own, rows in zip(chances, self.rows, strict=True))
        return start * inside * end


def totals(values: np.ndarray, numbers: np.ndarray, count: int) -> np.ndarray:
    """Add up the rows of `values` that have the same number."""
    entries = np.ones(len(numbers)), (numbers, np.arange(len(numbers)))
    return sparse.csr_array(entries, shape=(count, len(numbers))) @ values


def matches_of(lattice: EditLattice, spellings: dict[str, int]) -> Matches:
    beginnings = {word[:length] for word in spellings for length in range(len(word) + 1)}
    starts, insides, ends = lattice.by_place
    scripts, pairs = [], dict[tuple[int, int], int]()
    for number, lemma in enumerate(lattice.lemmas if spellings else []):
        own_ends = [lattice.end_rows(number, is_changed) for is_changed in (False, True)]
        cut = max(len(ends.edits[row].old) for row in own_ends[0])
        for start, inside in product(starts.of(number), insides.of(number)):
            first, edit = starts.edits[start], insides.edits[inside]
            stem = Script(first, edit, KEEP, insides.sites[inside]).apply(lemma)
            if stem[: max(len(stem) - cut, 0)] not in beginnings:
                continue
            for end in own_ends[edit != KEEP]:
                form = Script(first, edit, ends.edits[end], insides.sites[inside]).apply(lemma)
                if form in spellings:
                    pair = pairs.setdefault((number, spellings[form]), len(pairs))
                    scripts.append((start, inside, end, pair))
    columns = np.array(scripts, np.int64).reshape(-1, 4).T
    return Matches(columns[:3], columns[3], *np.array(list(pairs), np.int64).reshape(-1, 2).T)


def lemmas_for(form: str, inventory: Inventory, with_inside: bool = False) -> set[str]:
    """The lemmas from which edits of the inventory could lead to this form."""
    found = {
        start.old + form[len(start.new) : len(form) - len(end.new)] + end.old
        for start in inventory.edits[START]
        if form.startswith(start.new)
        for end in inventory.edits[END]
        if form.endswith(end.new) and len(start.new + end.new) < len(form)
    }
    return found | {
        lemma[:site] + old + lemma[site + len(new) :]
        for old, new in inventory.edits[INSIDE][1 : None if with_inside else 1]
        for lemma in found
        for site in range(1, len(lemma))
        if lemma.startswith(new, site)
    }


def new_lemmas(
    inventory: Inventory, known: list[str], spellings: list[str], most: int, least: int
) -> list[str]:
    """Those that explain the most spellings, and of equals those that look most like a lemma."""
    sources = defaultdict(list)
    for word in spellings if most else []:
        for lemma in lemmas_for(word, inventory):
            sources[lemma].append(word)
    explained = Counter(word for lemma in known for word in sources.pop(lemma, []))
    support = {
        lemma: sum(word not in explained for word in words) for lemma, words in sources.items()
    }
    found = sorted(lemma for lemma, count in support.items() if count >= least)
    # A spelling that a lexeme explains saves about its own letters, which are about the lemma's.
    per_letter = log_spellings(known, found) / np.array([len(lemma) + 1 for lemma in found])
    gains = np.array([support[lemma] for lemma in found]) + 3 * per_letter
    return [found[index] for index in np.argsort(-gains, kind="stable")[:most]]


def log_spellings(known: list[str], words: list[str]) -> np.ndarray:
    """The log probability of each word's letters, under a trigram of the known ones."""
    if not words:
        return np.zeros(0)
    alphabet = alphabet_of(pa.array(known, STRING))
    packed = (pack(pa.array(some, STRING), alphabet) for some in (known, words))
    return word_log_probabilities(next(packed), next(packed), len(alphabet))
