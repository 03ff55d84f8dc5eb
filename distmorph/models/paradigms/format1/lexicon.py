"""The lexemes of one part of speech, and the spellings that each of their cells may take."""

import numpy as np

from distmorph.base import Arrays
from distmorph.models.paradigms.candidates import new_lemmas, totals
from distmorph.models.paradigms.format1.log_linear import Likelihood, fit_weights
from distmorph.models.paradigms.format1.matches import matches_of
from distmorph.models.paradigms.format1.strings import StringModel, load_weights, weight_arrays
from distmorph.models.paradigms.lexicon import LEAST_CHANCE, Lexicon
from distmorph.models.paradigms.seeds import Seeds

STEPS = 15


class EditLexicon:
    """The hosts come first, then the lexemes that the corpus suggests."""

    def __init__(self, seeds: Seeds, spellings: dict[str, int], most_new: int, least: int) -> None:
        self.seeds, self.strings, hosts = seeds, StringModel(seeds), list(seeds.forms)
        found = new_lemmas(self.strings.affixes, hosts, list(spellings), most_new, least)
        self.lemmas = hosts + found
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


class EditStrings:
    """The lexicons are found again from the seeds whenever a run goes on."""

    def __init__(self, parts: list[Seeds], spellings: list[str], most_new: int, least: int) -> None:
        numbers = {word: number for number, word in enumerate(spellings)}
        self.parts = [EditLexicon(seeds, numbers, most_new, least) for seeds in parts]
        self.lexicons = [
            Lexicon(
                own.seeds,
                own.strings.affixes,
                own.lemmas,
                own.matches.lemmas,
                own.matches.spellings,
            )
            for own in self.parts
        ]

    def chances(self) -> list[np.ndarray]:
        return [part.chances() for part in self.parts]

    def refit(self, seated: list[np.ndarray], shown: list[np.ndarray]) -> None:
        for part, own_seated, own_shown in zip(self.parts, seated, shown, strict=True):
            part.refit(own_seated, own_shown)

    def fitted_values(self) -> Arrays:
        return weight_arrays([part.strings for part in self.parts])

    save = export = fitted_values

    def adopt(self, fitted: Arrays) -> None:
        for number, part in enumerate(self.parts):
            part.strings.weights = load_weights(fitted, number)
