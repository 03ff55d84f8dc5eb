"""One chain of the nested model."""

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.generator import random_order
from distmorph.kernels.morph_table import run_growing
from distmorph.kernels.words import Words
from distmorph.models.nested.analyses import read_splits
from distmorph.models.nested.joint import Statistics, statistics_of
from distmorph.models.nested.lattice import SweepState
from distmorph.models.nested.lexicon import STEM, compact
from distmorph.models.nested.moves import redraw_words
from distmorph.models.nested.root_letters import own_kinds
from distmorph.models.nested.settings import NestedSettings
from distmorph.models.nested.state import NestedState
from distmorph.models.nested.type_moves import resplit_shared_types, split_and_merge_morphs
from distmorph.models.protocol import CorpusInfo


class NestedSampler(NestedState):
    def __init__(
        self, settings: NestedSettings, words: Words, corpus: CorpusInfo, saved: Arrays | None
    ) -> None:
        super().__init__(settings, words, corpus, saved)
        if saved is None:
            kinds = own_kinds(self.symbols)
            self._start_parameters(statistics_of(self.lexicon, kinds, self.symbols))

    def sweep(self, beta: float, rng: np.ndarray) -> None:
        masses = self._start_moves(beta, self.lexicon.items[STEM], rng)
        self.lexicon = compact(self.lexicon)
        state, pinned = SweepState(self.lexicon, masses, self.lattice), self.pinning.keys
        if len(order := self.free[random_order(len(self.free), rng)]):
            state = run_growing(redraw_words, len(order), state, self.words, self.stems, order, rng)
        state = resplit_shared_types(state, pinned, rng)
        state = split_and_merge_morphs(state, self.settings.morph_rounds, pinned, rng)
        self.lexicon = state.lexicon

    def splits(self) -> np.ndarray:
        splits = np.empty(len(self.stems), np.int64)
        read_splits(self.lexicon, self.words, self.stems, splits)
        return splits

    def _count_statistics(self) -> Statistics:
        return statistics_of(self.lexicon, self.parameters.roots.kinds, self.symbols)
