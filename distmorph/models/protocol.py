"""What a model provides. A new model is one implementation of this and one line in the registry."""

from __future__ import annotations

from collections.abc import Callable
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    Protocol,
    Self,
    runtime_checkable,
)

from distmorph.base import Arrays, Section

if TYPE_CHECKING:
    import numpy as np

    from distmorph.kernels.words import Words

# The probability of a cut after each symbol of the words; 0 after a word's last.
Decoder = Callable[["Words"], "np.ndarray"]


# The only key of `saved` where a search starts from given splits, one for each word.
GIVEN_SPLITS = "given_splits"


class Facts(NamedTuple):
    """About the whole corpus, of which a shard has only some words."""

    symbols: int
    weighted_words: int  # before any is cut at its hyphens
    shared: Arrays = {}  # whatever else the model works out once from all the words
    notes: dict[str, Any] = {}  # for the run's summary

    def with_given(self, given: Arrays) -> Facts:
        """Add what the user gave besides the words, such as seed tables."""
        return self._replace(shared=self.shared | given)


class Sampler(Protocol):
    """The state of one chain. Randomness is an argument, and the caller owns the loop."""

    def sweep(self, beta: float, rng: np.ndarray) -> None:
        """Visit every word once, at inverse temperature beta."""

    def refit(self, sweep: int) -> bool:
        """Update what is fitted rather than sampled, if that is due. Returns whether it was."""

    def figures(self) -> dict[str, float]:
        """`log_joint`, `lexicon_size`, and the model's own figures for the trace."""

    def splits(self) -> np.ndarray:
        """A bit mask for each word, with bit k set where a morph ends after k letters."""

    def save(self) -> Arrays:
        """All that `Model.sampler` needs to go on exactly as this state would."""

    def export(self) -> Arrays:
        """All that `Model.decoder` needs."""


@runtime_checkable
class Tallying(Protocol):
    """A sampler that pools more than boundaries over the kept sweeps."""

    def keep(self) -> None: ...


class Temperable(Sampler, Protocol):
    """A sampler whose sweep leaves the joint to the power beta invariant."""

    def fitted(self) -> Arrays:
        """Whatever `refit` changes."""

    def adopt(self, fitted: Arrays) -> None: ...


class Shard(Sampler, Protocol):
    """A sampler of some of the words, against the last merged counts and its own changes.

    `changes` and `merge` are called in turn, first before any sweep. After a merge all the shards
    have the same counts, and only then are the methods of `Sampler` called.
    """

    index: int

    def sweep_portion(self, beta: float, rng: np.ndarray, portion: int, portions: int) -> None:
        """The portions make one sweep between them."""

    def changes(self) -> Arrays:
        """What this shard has changed since the last merge."""

    def merge(self, changes: list[Arrays]) -> None:
        """Take in the changes of all shards, in order. Its own are among them."""


class Model(Section):
    """A model's settings, and the way to its compiled code, which is imported on first use."""

    name: str

    # How hyphenated words are trained on: see `training_set`.
    hyphens: ClassVar[Literal["pieces", "counted", "letters"]] = "pieces"
    # Whether a letter is a grapheme cluster, or a code point.
    clusters: ClassVar[bool] = True
    # Whether its samplers hold the pins in `Facts.shared` fixed.
    takes_annotations: ClassVar[bool] = False
    # Whether the pairs metric scores its morpheme labels, or as in its paper its morphs.
    has_variants: ClassVar[bool] = False
    # A search may run at temperature 0, start from given splits, and stop when it gains little.
    is_a_search: ClassVar[bool] = False
    # Whether its samplers are `Temperable`, and whether it has `shard`.
    can_temper: ClassVar[bool] = False
    can_shard: ClassVar[bool] = False
    # The lexicon's peak size, for `bytes_needed`.
    bytes_a_word: ClassVar[int] = 300
    # Defaults of its own for the rest of the settings tree.
    defaults: ClassVar[dict[str, Any]] = {}
    # More of them, for a run whose number of sweeps the user leaves open.
    open_ended: ClassVar[dict[str, Any]] = {}
    # Settings that hold whatever the user gives.
    fixed: ClassVar[dict[str, Any]] = {}

    def facts(self, words: Words, alphabet: np.ndarray, weighted_words: int) -> Facts:
        return Facts(len(alphabet), weighted_words)

    def for_chain(self, chain: int) -> Self:
        """With this chain's own values first, where a setting has one for each."""
        return self

    def toy_given(self) -> Arrays:
        """What must be in `Facts.shared` to sample the words `ab` and `abb`, which compiles."""
        return {}

    def bytes_needed(self, words: Words) -> int:
        """An estimate for one replica."""
        return self.bytes_a_word * len(words.weights)

    def why_no_shards(self) -> str:
        return "" if self.can_shard else f"{self.name} cannot be sharded"

    def dealing_keys(self, words: Words) -> np.ndarray:
        """Words with the same key go to the same shard."""
        from distmorph.kernels.morph_table import word_keys

        return word_keys(words)

    def joined(self, exports: list[Arrays]) -> Arrays:
        """One chain's export, from those of its shards."""
        return exports[0]

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        """A new state, or a saved one."""
        raise NotImplementedError

    def shard(
        self, words: Words, facts: Facts, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        raise NotImplementedError

    def least_gain(self, facts: Facts) -> float:
        """The gain in log joint below which a greedy sweep is the last. 0 never stops."""
        return 0.0

    def decoder(self, exported: Arrays) -> Decoder:
        raise NotImplementedError
