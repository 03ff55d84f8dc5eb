"""What a model provides. A new model is one implementation of this and one line in the registry."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from distmorph.base import Arrays, Section

if TYPE_CHECKING:
    import numpy as np

    from distmorph.kernels.words import Words

# The probability of a cut after each symbol of the words; 0 after a word's last.
Decoder = Callable[["Words"], "np.ndarray"]


class Sampler(Protocol):
    """The state of one chain. Randomness is an argument, and the caller owns the loop."""

    def sweep(self, beta: float, rng: np.ndarray) -> None:
        """Visit every word once, at inverse temperature beta."""

    def refit(self, sweep: int) -> None:
        """Update whatever is fitted rather than sampled, if it is due after this sweep."""

    def figures(self) -> dict[str, float]:
        """`log_joint`, `lexicon_size`, and the model's own figures for the trace."""

    def splits(self) -> np.ndarray:
        """A bit mask for each word, with bit k set where a morph ends after k letters."""

    def save(self) -> Arrays:
        """All that `Model.sampler` needs to go on exactly as this state would."""

    def export(self) -> Arrays:
        """All that `Model.decoder` needs."""


class Model(Section):
    """A model's settings, and the way to its compiled code, which is imported on first use."""

    name: str

    # Whether it is trained on the pieces between hyphens.
    split_hyphens: ClassVar[bool] = True
    # Defaults of its own for the rest of the settings tree.
    defaults: ClassVar[dict[str, Any]] = {}

    def sampler(self, words: Words, symbols: int, saved: Arrays | None = None) -> Sampler:
        """A new state, or a saved one, for words over an alphabet of `symbols` letters."""
        raise NotImplementedError

    def decoder(self, exported: Arrays) -> Decoder:
        raise NotImplementedError
