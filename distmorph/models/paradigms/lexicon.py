"""The lexemes of one part of speech, and the spellings that each of their cells may take."""

from collections import Counter

import numpy as np

from distmorph.models.paradigms.candidates import log_spellings, matches_of, new_lemmas, totals
from distmorph.models.paradigms.log_linear import Likelihood, fit_weights
from distmorph.models.paradigms.seeds import Seeds
from distmorph.models.paradigms.strings import StringModel

# A spelling that the seeds' model gives less chance is no candidate for that cell.
LEAST_CHANCE = 1e-5
STEPS = 15


class Lexicon:
    """The hosts come first, then the lexemes that the corpus suggests."""

    def __init__(self, seeds: Seeds, spellings: dict[str, int], most_new: int, least: int) -> None:
        self.seeds, self.strings, hosts = seeds, StringModel(seeds), list(seeds.forms)
        found = new_lemmas(self.strings.inventory, hosts, list(spellings), most_new, least)
        self.lemmas, self.hosts = hosts + found, len(hosts)
        self.log_bases = np.concatenate([np.zeros(len(hosts)), log_spellings(hosts, found)])
        self.lattice = self.strings.lattice(self.lemmas)
        self.seed_scripts = self.strings.seed_scripts(self.lattice)
        self.strings.fit_to_seeds()
        self.matches = matches_of(self.lattice, spellings)
        self.is_open, self.given = self._given(list(spellings))
        # Fixed from here on, so that no refit takes a cell from under its spelling.
        self.is_open &= self._pair_chances(self._script_chances()) > LEAST_CHANCE

    def chances(self) -> np.ndarray:
        """(pair, slot): that this cell of the pair's lemma has the pair's spelling."""
        chances = np.maximum(self._pair_chances(self._script_chances()), 1e-30)
        return chances * self.is_open + self.given

    def host_chances(self) -> np.ndarray:
        """(pair,): the best chance of its spelling in any cell, if its lexeme is a host."""
        return self.chances().max(axis=1) * (self.matches.lemmas < self.hosts)

    def stems(self) -> set[str]:
        """Each host's lemma without the letters that its forms most often replace."""
        scripts = [script for _, _, script in self.strings.seen]
        starts = Counter(script.start.old for script in scripts).most_common()
        ends = Counter(script.end.old for script in scripts if script.end.old).most_common()
        stems = set()
        for lemma in self.lemmas[: self.hosts]:
            start = next((old for old, _ in starts if lemma.startswith(old)), "")
            end = max((old for old, _ in ends[:2] if lemma.endswith(old)), key=len, default="")
            stems.add(lemma[len(start) : len(lemma) - len(end)])
        return stems

    def refit(self, is_seated: np.ndarray, shown: np.ndarray) -> None:
        """The M step. `is_seated` is (pair, slot).

        `shown`, (lexeme, slot), weighs each cell by the chance that the corpus would show it.
        """
        is_seen = (is_seated * self.is_open)[self.matches.pair_of]
        scripts = self._script_chances()
        is_seen &= scripts > 0.1 * self._pair_chances(scripts)[self.matches.pair_of]
        rows = np.hstack([self.seed_scripts.rows, self.matches.rows[:, is_seen.any(axis=1)]])
        choices, likelihood = (
            self.strings.choices(self.lattice, rows),
            self.likelihood(is_seated, shown),
        )
        self.strings.weights = fit_weights(choices, self.strings.weights, likelihood, STEPS)

    def likelihood(self, is_seated: np.ndarray, shown: np.ndarray) -> Likelihood:
        """Each table counts once. An empty cell has none of its lexeme's spellings."""
        matches, lemmas = self.matches, len(self.lemmas)
        is_empty = totals(is_seated, matches.lemmas, lemmas)[matches.lemmas] == 0
        is_shunned = is_empty & self.is_open & is_seated.any(axis=1, keepdims=True)
        seated = (is_seated & self.is_open) * shown[matches.lemmas]
        shunned = is_shunned * shown[matches.lemmas]

        def evaluate(chances: list[np.ndarray]) -> tuple[float, list[np.ndarray]]:
            value, counts = self.seed_scripts.likelihood(chances)
            scripts = matches.script_chances(chances)
            pairs = np.maximum(self._pair_chances(scripts), 1e-300)
            rest = np.maximum(1 - totals(pairs * is_shunned, matches.lemmas, lemmas), 1e-12)
            scripts *= (seated / pairs - shunned / rest[matches.lemmas])[matches.pair_of]
            for own, rows in zip(counts, matches.rows, strict=True):
                own += totals(scripts, rows, len(own))
            return value + (seated * np.log(pairs)).sum() + (shown * np.log(rest)).sum(), counts

        return evaluate

    def _script_chances(self) -> np.ndarray:
        return self.matches.script_chances(self.strings.chances(self.lattice))

    def _pair_chances(self, scripts: np.ndarray) -> np.ndarray:
        return totals(scripts, self.matches.pair_of, len(self.matches.lemmas))

    def _given(self, words: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """(pair, slot): whether the cell is open, and else the spelling's share of its forms."""
        shape = len(self.matches.lemmas), len(self.seeds.slots)
        is_open, given = np.ones(shape, bool), np.zeros(shape)
        pairs = zip(self.matches.lemmas.tolist(), self.matches.spellings.tolist(), strict=True)
        for pair, (lemma, spelling) in enumerate(pairs):
            for slot, forms in self.seeds.given(self.lemmas[lemma]).items():
                is_open[pair, slot], given[pair, slot] = (
                    False,
                    (words[spelling] in forms) / len(forms),
                )
        return is_open, given
