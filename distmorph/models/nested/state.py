"""What a whole chain and a shard have in common: the words' stems, and the parameters."""

from abc import ABC, abstractmethod

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.generator import uniforms
from distmorph.kernels.morph_table import run_growing
from distmorph.kernels.words import Words
from distmorph.models.nested import priors
from distmorph.models.nested.analyses import add_words
from distmorph.models.nested.joint import Statistics, log_joint
from distmorph.models.nested.lattice import new_lattice
from distmorph.models.nested.lexicon import CACHES, INNER, new_lexicon
from distmorph.models.nested.masses import Masses, masses_at
from distmorph.models.nested.outer_types import apply_types, live_types
from distmorph.models.nested.parameters import (
    Parameters,
    load_factors,
    load_parameters,
    save_parameters,
)
from distmorph.models.nested.pinning import pinning_of
from distmorph.models.nested.root_letters import RootFactors, add_up_by_kinds, initial_letters
from distmorph.models.nested.settings import NestedSettings
from distmorph.models.pins import pins_in
from distmorph.models.protocol import CorpusInfo


class NestedState(ABC):
    def __init__(
        self, settings: NestedSettings, words: Words, corpus: CorpusInfo, saved: Arrays | None
    ) -> None:
        """The lexicon counts these words. A new state has parameters after `_start_parameters`."""
        self.settings, self.words, self.symbols = settings, words, corpus.symbols
        self.lattice = new_lattice()
        pins = pins_in(corpus)
        self.pinning = pinning_of(pins)
        pinned, numbers = pins.among(words)
        fits = self.pinning.stems[numbers].any(axis=1)
        pinned, numbers = pinned[fits], numbers[fits]
        self.free = np.delete(np.arange(len(words.weights)), pinned)
        if saved is None:
            # Start unsplit: from a random start the chain stays over-split.
            lengths = np.diff(words.offsets)
            self.stems = np.column_stack([np.zeros_like(lengths), lengths]).astype(np.int8)
            splits = 1 << lengths
            self.stems[pinned] = self.pinning.stems[numbers]
            splits[pinned] = pins.words.weights[numbers]
        else:
            self.stems = np.column_stack([saved["stem_start"], saved["stem_end"]])
            splits = np.array(saved["split"])
        empty = new_lexicon(room=len(splits))
        self.lexicon = run_growing(add_words, len(splits), empty, words, self.stems, splits)
        if len(pins.words.weights):
            self.lexicon = apply_types(self.lexicon, self.pinning.types)
        self.beta, self.refit_seed = 1.0, 0  # each sweep sets them for the refit after it
        self.parameters: Parameters
        self.factors: RootFactors | None
        self.statistics: Statistics | None = None  # of the present analyses, once they are needed
        if saved is not None:
            self.adopt(saved)

    @abstractmethod
    def splits(self) -> np.ndarray: ...

    @abstractmethod
    def _count_statistics(self) -> Statistics:
        """Of the whole chain."""

    def refit(self, sweep: int) -> bool:
        """Draw the hyperparameters and letter models, at the temperature of the last sweep."""
        if self.settings.refit_every == 0 or sweep % self.settings.refit_every:
            return False
        if self.factors is None:
            self.factors = self._replace_trigram()
        self.parameters, self.factors = priors.draw_parameters(
            self._statistics(),
            self.parameters.roots.kinds,
            self.factors,
            self.settings,
            self.beta,
            np.random.default_rng(self.refit_seed),
        )
        return True

    def metrics(self) -> dict[str, float]:
        statistics = self._statistics()
        return {
            "log_joint": log_joint(statistics, self.parameters),
            "lexicon_size": int(statistics.types[INNER:].sum()),
            **dict(zip(CACHES, statistics.types.tolist(), strict=True)),
        }

    def save(self) -> Arrays:
        return {
            "stem_start": self.stems[:, 0].copy(),
            "stem_end": self.stems[:, 1].copy(),
            "split": self.splits(),
            **self.fitted_values(),
        }

    def export(self) -> Arrays:
        return live_types(self.lexicon) | self.fitted_values()

    def fitted_values(self) -> Arrays:
        return save_parameters(self.parameters, self.factors)

    def adopt(self, fitted: Arrays) -> None:
        self.parameters, self.factors = load_parameters(fitted), load_factors(fitted)
        self.statistics = None

    def _start_parameters(self, by_own_kinds: Statistics) -> None:
        self.parameters, self.factors = priors.initial_parameters(by_own_kinds, self.settings)
        self._keep_by_kinds(by_own_kinds)

    def _replace_trigram(self) -> RootFactors:
        """A stored chain that has a trigram goes on with a letter model of its present roots."""
        by_own_kinds = self._statistics()
        roots, factors = initial_letters(by_own_kinds.roots, self.settings.smoothing[0])
        self.parameters = self.parameters._replace(roots=roots)
        self._keep_by_kinds(by_own_kinds)
        return factors

    def _keep_by_kinds(self, by_own_kinds: Statistics) -> None:
        roots = add_up_by_kinds(by_own_kinds.roots, self.parameters.roots.kinds)
        self.statistics = by_own_kinds._replace(roots=roots)

    def _statistics(self) -> Statistics:
        self.statistics = self.statistics or self._count_statistics()
        return self.statistics

    def _start_moves(self, beta: float, total_weight: int, rng: np.ndarray) -> Masses:
        self.beta, self.refit_seed = beta, int(uniforms(rng, 1)[0] * 2**53)
        self.statistics = None
        return masses_at(beta, self.parameters, total_weight)
