"""`nested`: a word is a chain of prefixes, a stem and a chain of suffixes.

Each of the three parts is drawn from an outer Pitman-Yor cache with one table a type. A string that
is new there is built from a geometric number of morphs, each drawn from that part's inner cache. A
morph that is new there is spelled by a letter model. See docs/nested.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from distmorph.base import Arrays
from distmorph.models.abilities import CanPin, CanPool, CanShard, CanTemper, HasAllomorphs, Shard
from distmorph.models.nested.settings import NestedSettings
from distmorph.models.protocol import CorpusInfo, Decoder, Sampler

if TYPE_CHECKING:
    from distmorph.kernels.words import Words


# The more words share a morph, the longer chains take to settle. On a large list, pooling makes up
# for stopping early, so its sweeps are limited by their cost.
WORDS_A_SWEEP, FEWEST_TO_SETTLE, MOST_TO_SETTLE = 16, 64, 120
REDRAWS, FEWEST_SWEEPS = 400_000, 32  # of a word, in one chain
TEMPERED_BURN_IN = 0.7  # it must cover the ladder's warm-up


class Nested(CanTemper, CanShard, CanPin, CanPool, HasAllomorphs, NestedSettings):
    defaults = {
        "schedule.start": [2.5, 2.4],
        "schedule.end": [1.7, 1.6],
        "schedule.fraction": [0.4],
        "chains": 4,
        "sweeps": "auto",
        "consensus.burn_in": 0.5,
        "data.most_words": 100_000,
    }

    reductions: ClassVar[int] = 2

    @classmethod
    def with_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        is_tempered = given.get("tempering.rungs", 1) != 1
        tempered = {"consensus.burn_in": TEMPERED_BURN_IN, "schedule.end": [1.0]}
        return cls.defaults | (tempered if is_tempered else {}) | given

    def usual_sweeps(self, words: int) -> int:
        to_settle = min(max(words // WORDS_A_SWEEP, FEWEST_TO_SETTLE), MOST_TO_SETTLE)
        affordable = max(REDRAWS // max(words, 1), FEWEST_SWEEPS)
        return min(to_settle, affordable)

    def compile_aside(self, words: Words, corpus: CorpusInfo) -> None:
        from distmorph.kernels.generator import new_generator
        from distmorph.models.nested.sampler import NestedSampler

        sampler = NestedSampler(self, words, corpus, None)
        sampler.free = sampler.free[:0]  # so that no word is redrawn
        sampler.sweep(1.0, new_generator(0))
        sampler.splits()

    def sampler(self, words: Words, corpus: CorpusInfo, saved: Arrays | None = None) -> Sampler:
        from distmorph.models.nested.sampler import NestedSampler

        return NestedSampler(self, words, corpus, saved)

    def shard(
        self, words: Words, corpus: CorpusInfo, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        from distmorph.models.nested.sharding.shard import NestedShard

        return NestedShard(self, words, corpus, saved, index, shards)

    def join_exports(self, exports: list[Arrays]) -> Arrays:
        from distmorph.models.nested.outer_types import join_types

        return join_types(exports)

    def decoder(self, exported: Arrays) -> Decoder:
        from distmorph.models.nested.decoder import NestedDecoder

        return NestedDecoder(exported)
