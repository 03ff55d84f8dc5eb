"""What only some models can do. A model has an ability by inheriting its `Can...` class.

Each is followed by the protocol that the model's samplers must then meet.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, runtime_checkable

from distmorph.base import Arrays
from distmorph.models.protocol import CorpusInfo, Model, Sampler, State

if TYPE_CHECKING:
    import numpy as np

    from distmorph.kernels.words import Words

# The only key of `saved` where a `Search` starts from given splits, one for each word.
GIVEN_SPLITS = "given_splits"


class CanTemper:
    def join_fitted(self, by_rung: list[Arrays]) -> Arrays:
        """What all the rungs of a ladder adopt, from what each has fitted, the cold one first."""
        return {name: sum(fitted[name] for fitted in by_rung) / len(by_rung) for name in by_rung[0]}


class Temperable(Sampler, Protocol):
    """A sampler whose sweep leaves the joint to the power beta invariant."""

    def fitted_values(self) -> Arrays:
        """Whatever `refit` changes."""

    def adopt(self, fitted: Arrays) -> None: ...


class CanShard(ABC):
    # The steps of a merge before its last. If there are any, its shards are `ReducingShard`s.
    reductions: ClassVar[int] = 0

    @abstractmethod
    def shard(
        self, words: Words, corpus: CorpusInfo, saved: Arrays | None, index: int, shards: int
    ) -> Shard: ...

    def why_no_shards(self) -> str:
        return ""

    def shard_keys(self, words: Words) -> np.ndarray:
        """Words with the same key go to the same shard."""
        from distmorph.kernels.morph_table import word_keys

        return word_keys(words)

    def join_exports(self, exports: list[Arrays]) -> Arrays:
        """One chain's export, from those of its shards."""
        return exports[0]


class Shard(State, Protocol):
    """Samples some of the words, against the last merged counts.

    `changes` and `merge` are called in turn, first before any sweep. The methods of `State` are
    called only after a merge that starts or ends a sweep. A *message* is any value that can be
    pickled. Every shard gets those of all shards, in order, and may not write to them.
    """

    index: int

    def sweep_portion(self, beta: float, rng: np.ndarray, portion: int, portions: int) -> None:
        """The portions make one sweep between them."""

    def changes(self) -> Any:
        """A message of what this shard has changed since the last merge."""

    def merge(self, messages: list[Any]) -> None:
        """Take in the last messages."""


class ReducingShard(Shard, Protocol):
    """A shard that holds only a part of the counts, and merges only that."""

    def reduce(self, step: int, messages: list[Any]) -> Any:
        """Take in the last messages, and give the next. It comes between `changes` and `merge`."""


@runtime_checkable
class Tallying(Protocol):
    """A sampler that pools more than boundaries over the kept sweeps."""

    def keep(self) -> None: ...

    def give_kept(self) -> Arrays:
        """Hand over all that `keep` has gathered, and start again from nothing."""

    def add_kept(self, kept: Arrays) -> None: ...


class CanPin:
    """Its samplers hold the analyses of a `PinnedCorpus` fixed."""

    # The length of the short chains that show the label learner this model's mistakes.
    trial_sweeps: ClassVar[int] = 30


class CanPool:
    """If `evidence` is set, its votes go through `segmentation/pooling`."""

    evidence: bool

    def compile_aside(self, words: Words, corpus: CorpusInfo) -> None:
        """Call the kernels that a second process may compile while the first compiles the sweep."""


class HasAllomorphs:
    """The pairs metric scores its morpheme labels, and not its morphs."""


class Search(ABC):
    """It optimises: it may run at temperature 0, start from `GIVEN_SPLITS`, and stop early."""

    @abstractmethod
    def has_converged(
        self, corpus: CorpusInfo, before: dict[str, Any], after: dict[str, Any]
    ) -> bool:
        """Whether a chain is done, given the trace's rows for its last two sweeps."""


def is_pooled(model: Model) -> bool:
    return isinstance(model, CanPool) and model.evidence


def join_exports(model: Model, exports: list[Arrays]) -> Arrays:
    """One chain's export, whether or not it is sharded."""
    return model.join_exports(exports) if isinstance(model, CanShard) else exports[0]
