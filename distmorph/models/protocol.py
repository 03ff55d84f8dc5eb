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
    from distmorph.models.pins import Pins
    from distmorph.models.stem_suffix.vocabulary import Vocabulary
    from distmorph.words.cells import SeedTables

# The probability of a cut after each symbol of the words; 0 after a word's last.
Decoder = Callable[["Words"], "np.ndarray"]


# The only key of `saved` where a search starts from given splits, one for each word.
GIVEN_SPLITS = "given_splits"
LONG_RUN = 40  # sweeps


class Facts(NamedTuple):
    """What a sampler knows besides its words, which in a shard are only some of the corpus."""

    alphabet: np.ndarray  # the code point of each symbol
    weighted_words: int  # before any is cut at its hyphens
    pins: Pins | None = None  # the words that the user analysed
    seeds: SeedTables | None = None  # the tables that the user gave
    vocabulary: Vocabulary | None = None  # of the stem and suffix models
    notes: dict[str, Any] = {}  # for the run's summary

    @property
    def symbols(self) -> int:
        return len(self.alphabet)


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

    def give_kept(self) -> Arrays:
        """Hand over all that `keep` has gathered, and start again from nothing."""

    def add_kept(self, kept: Arrays) -> None: ...


class Temperable(Sampler, Protocol):
    """A sampler whose sweep leaves the joint to the power beta invariant."""

    def fitted_values(self) -> Arrays:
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
    # Whether its samplers hold `Facts.pins` fixed.
    takes_annotations: ClassVar[bool] = False
    # Whether the pairs metric scores its morpheme labels, or as in its paper its morphs.
    has_variants: ClassVar[bool] = False
    # Whether it learns from seed tables, needs no other words, and is scored on whole forms.
    inflects: ClassVar[bool] = False
    # Whether it goes on from the splits of a Morfessor file: see `GIVEN_SPLITS`.
    starts_from_splits: ClassVar[bool] = False
    # Whether `has_converged` is asked after every sweep.
    stops_itself: ClassVar[bool] = False
    # A search can be greedy. A sampler cannot.
    lowest_temperature: ClassVar[float] = 0.01
    # The sweeps of a short trial chain, which tunes the weight of the annotations.
    trial_sweeps: ClassVar[int] = 30
    # Whether its samplers are `Temperable`, and whether it has `shard`.
    can_temper: ClassVar[bool] = False
    can_shard: ClassVar[bool] = False
    # Whether its sweeps are compiled and release Python's lock, so that threads can share the work.
    can_thread: ClassVar[bool] = True
    # The lexicon's peak size, for `bytes_needed`.
    bytes_a_word: ClassVar[int] = 300
    # Defaults of its own for the rest of the settings tree.
    defaults: ClassVar[dict[str, Any]] = {}
    # More of them, for a run of over `LONG_RUN` sweeps.
    long_run: ClassVar[dict[str, Any]] = {}
    # Settings that hold whatever the user gives.
    fixed: ClassVar[dict[str, Any]] = {}

    def facts(self, words: Words, alphabet: np.ndarray, weighted_words: int) -> Facts:
        return Facts(alphabet, weighted_words)

    def for_chain(self, chain: int) -> Self:
        """With this chain's own values first, where a setting has one for each."""
        return self

    def toy_seeds(self) -> SeedTables | None:
        """The seeds with which to sample the words `ab` and `abb`, which compiles the kernels."""
        return None

    def remarks(self) -> list[str]:
        """What to tell the user at the start about settings that may surprise."""
        return []

    def pools_similar_gaps(self) -> bool:
        """Whether its votes are pooled by `analysis/pooling`, or taken as they are."""
        return False

    def compile_aside(self, words: Words, facts: Facts) -> None:
        """Call the kernels that a second process may compile while the first compiles the sweep."""

    def bytes_needed(self, words: Words) -> int:
        """An estimate for one replica."""
        return self.bytes_a_word * len(words.weights)

    def why_no_shards(self) -> str:
        return "" if self.can_shard else f"{self.name} cannot be sharded"

    def dealing_keys(self, words: Words) -> np.ndarray:
        """Words with the same key go to the same shard."""
        from distmorph.kernels.morph_table import word_keys

        return word_keys(words)

    def join_exports(self, exports: list[Arrays]) -> Arrays:
        """One chain's export, from those of its shards."""
        return exports[0]

    def join_fitted(self, by_rung: list[Arrays]) -> Arrays:
        """What all the rungs of a ladder adopt, from what each has fitted.

        The cold one is first.
        """
        return {name: sum(own[name] for own in by_rung) / len(by_rung) for name in by_rung[0]}

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        """A new state, or a saved one."""
        raise NotImplementedError

    def shard(
        self, words: Words, facts: Facts, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        raise NotImplementedError

    def has_converged(self, facts: Facts, before: dict[str, Any], after: dict[str, Any]) -> bool:
        """Whether a chain is done, given the trace's rows for its last two sweeps."""
        return False

    def decoder(self, exported: Arrays) -> Decoder:
        raise NotImplementedError
