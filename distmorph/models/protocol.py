"""What every model provides. What only some can do is in `abilities.py`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Protocol, Self

from distmorph.base import Arrays, Section

if TYPE_CHECKING:
    import numpy as np

    from distmorph.kernels.words import Words

# The probability of a cut after each symbol of the words; 0 after a word's last.
Decoder = Callable[["Words"], "np.ndarray"]

USUAL_SWEEPS = 150


@dataclass(frozen=True)
class CorpusInfo:
    """What a sampler knows of the whole corpus, of which a shard has only some words.

    A model that needs more has a subclass.
    """

    alphabet: np.ndarray  # the code point of each symbol
    weighted_words: int  # before any is cut at its hyphens

    @property
    def symbols(self) -> int:
        return len(self.alphabet)

    def summary(self) -> dict[str, Any]:
        """More entries for the run's summary."""
        return {}


class State(Protocol):
    """The state of one chain, or of one shard."""

    def refit(self, sweep: int) -> bool:
        """Update what is fitted rather than sampled, if that is due. Returns whether it was."""

    def metrics(self) -> dict[str, float]:
        """`log_joint`, `lexicon_size`, and any other columns of the trace."""

    def splits(self) -> np.ndarray:
        """A bit mask for each word, with bit k set where a morph ends after k letters."""

    def save(self) -> Arrays:
        """All that `Model.sampler` needs to go on exactly as this state would."""

    def export(self) -> Arrays:
        """All that `Model.decoder` needs."""


class Sampler(State, Protocol):
    """A whole chain. Randomness is an argument, and the caller owns the loop."""

    def sweep(self, beta: float, rng: np.ndarray) -> None:
        """Visit every word once, at inverse temperature beta."""


class Model(Section):
    """A model's settings, and the way to its compiled code, which is imported on first use."""

    name: str

    # How hyphenated words are trained on: see `training_set`.
    hyphens: ClassVar[Literal["pieces", "counted", "letters"]] = "pieces"
    # Whether a letter is a grapheme cluster, or a code point.
    clusters: ClassVar[bool] = True
    # Whether its sweeps are compiled and release Python's lock, so that threads can share the work.
    can_thread: ClassVar[bool] = True
    # Its defaults for the rest of the settings tree.
    defaults: ClassVar[dict[str, Any]] = {}

    @classmethod
    def with_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        """The user's settings and the model's defaults together, by their dotted keys."""
        return cls.defaults | given

    def usual_sweeps(self, words: int) -> int:
        """What `sweeps=auto` stands for, with so many training words."""
        return self.defaults.get("sweeps", USUAL_SWEEPS)

    def corpus_info(self, words: Words, alphabet: np.ndarray, weighted_words: int) -> CorpusInfo:
        return CorpusInfo(alphabet, weighted_words)

    def toy_corpus(self) -> tuple[Words, CorpusInfo]:
        """The words `ab` and `abb`, on which the kernels are compiled."""
        import numpy as np

        from distmorph.kernels.words import Words

        words = Words(np.array([0, 1, 0, 1, 1], np.int32), np.array([0, 2, 5]), np.ones(2, int))
        return words, self.corpus_info(words, np.array([97, 98]), 2)

    def for_chain(self, chain: int) -> Self:
        """With this chain's value alone, where a setting has one for each."""
        return self

    def remarks(self) -> list[str]:
        """What to tell the user at the start about settings that may surprise."""
        return []

    def why_no_shards(self) -> str:
        """Empty if it can be sharded, with these settings."""
        return f"{self.name} cannot be sharded"

    def bytes_needed(self, words: Words) -> int:
        """An estimate of one replica's peak size."""
        return 300 * len(words.weights)

    def sampler(self, words: Words, corpus: CorpusInfo, saved: Arrays | None = None) -> Sampler:
        """A new state, or a saved one."""
        raise NotImplementedError

    def decoder(self, exported: Arrays) -> Decoder:
        raise NotImplementedError
