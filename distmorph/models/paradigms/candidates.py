"""Which unknown lemmas the corpus suggests."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distmorph.kernels.letters import word_log_probabilities
from distmorph.models.paradigms.affixes import Affixes
from distmorph.words.packing import alphabet_of, pack
from distmorph.words.strings import STRING

# A new lexeme is considered if so many spellings point to it.
MIN_SPELLINGS = 3


class SearchLimits(NamedTuple):
    max_lemmas: int
    min_spellings: int  # that must point to a new lemma


def totals(values: np.ndarray, numbers: np.ndarray, count: int) -> np.ndarray:
    """Add up the rows of `values` that have the same number."""
    from scipy import sparse  # slow to import, and every command imports this module

    entries = np.ones(len(numbers)), (numbers, np.arange(len(numbers)))
    return sparse.csr_array(entries, shape=(count, len(numbers))) @ values


def new_lemmas(
    affixes: Affixes, known: list[str], spellings: list[str], limits: SearchLimits
) -> list[str]:
    """The lemmas that explain the most spellings. Ties go to those spelled like known lemmas."""
    sources = defaultdict(list)
    for word in spellings if limits.max_lemmas else []:
        for lemma in affixes.lemmas_for(word):
            sources[lemma].append(word)
    explained = Counter(word for lemma in known for word in sources.pop(lemma, []))
    support = {
        lemma: sum(word not in explained for word in words) for lemma, words in sources.items()
    }
    lemmas = sorted(lemma for lemma, count in support.items() if count >= limits.min_spellings)
    # Explaining a spelling saves the cost of its letters, which is close to the lemma's.
    per_letter = log_spellings(known, lemmas) / np.array([len(lemma) + 1 for lemma in lemmas])
    gains = np.array([support[lemma] for lemma in lemmas]) + 3 * per_letter
    return [lemmas[index] for index in np.argsort(-gains, kind="stable")[: limits.max_lemmas]]


def log_spellings(known: list[str], words: list[str]) -> np.ndarray:
    """The log probability of each word's letters, under a trigram of the known ones."""
    if not words:
        return np.zeros(0)
    alphabet = alphabet_of(pa.array(known, STRING))
    training, scored = (pack(pa.array(texts, STRING), alphabet) for texts in (known, words))
    return word_log_probabilities(training, scored, len(alphabet))
