"""One shard of a chain of the forest model. It has whole trees, and shares the global counts."""

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.words import Words
from distmorph.models.forest import Forest
from distmorph.models.forest.options import SIDES
from distmorph.models.forest.roots import Menu, menu_arrays, menu_in, summed
from distmorph.models.forest.sampler import ForestSampler

TOTALS = ("sizes", "sums", "tried", "accepted")


def concatenated(parts: list[Arrays]) -> Arrays:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


class ForestShard(ForestSampler):
    def __init__(
        self, model: Forest, words: Words, symbols: int, saved: Arrays | None, index: int
    ) -> None:
        super().__init__(model, words, symbols, saved)
        self.index = index

    def changes(self) -> Arrays:
        """All its roots, which Viterbi needs anyway. A merge then has no history."""
        menus, totals = self._own()
        return menu_arrays(menus) | totals

    def merge(self, changes: list[Arrays]) -> None:
        self.menus = [summed([menu_in(part, side) for part in changes]) for side in range(SIDES)]
        self.totals = concatenated([{name: part[name] for name in TOTALS} for part in changes])
        self._fill_global_restaurants(self.menus)

    def _whole(self) -> tuple[list[Menu], Arrays]:
        return self.menus, self.totals
