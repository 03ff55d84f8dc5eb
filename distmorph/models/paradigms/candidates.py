"""Which unknown lemmas the corpus suggests."""

from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
from scipy import sparse

from distmorph.kernels.letters import word_log_probabilities
from distmorph.models.paradigms.affixes import Affixes
from distmorph.words.packing import alphabet_of, pack
from distmorph.words.strings import STRING

# A new lexeme is considered if so many spellings point to it.
LEAST_SPELLINGS = 3


def totals(values: np.ndarray, numbers: np.ndarray, count: int) -> np.ndarray:
    """Add up the rows of `values` that have the same number."""
    entries = np.ones(len(numbers)), (numbers, np.arange(len(numbers)))
    return sparse.csr_array(entries, shape=(count, len(numbers))) @ values


def new_lemmas(
    affixes: Affixes, known: list[str], spellings: list[str], most: int, least: int
) -> list[str]:
    """Those that explain the most spellings, and of equals those that look most like a lemma."""
    sources = defaultdict(list)
    for word in spellings if most else []:
        for lemma in affixes.lemmas_for(word):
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
