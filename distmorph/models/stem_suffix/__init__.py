"""Four models in which a word is one non-empty stem, one suffix that may be empty, and a class.

`multinomial` draws the class, then stem and suffix given it, from Dirichlet-multinomials.
`pitman-yor` labels tables so, and seats the tokens at them (Goldwater, Griffiths and Johnson 2006).
`lognormal` and `bootstrap` are those of Zhao and Marcus 2012. See docs/stem-suffix.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, model_validator

from distmorph.base import Arrays
from distmorph.models.abilities import CanShard, CanTemper, Shard
from distmorph.models.protocol import CorpusInfo, Decoder, Sampler
from distmorph.models.stem_suffix.settings import StemSuffixSettings

if TYPE_CHECKING:
    import numpy as np

    from distmorph.kernels.words import Words

# The last sample of one chain, with no annealing.
AS_IN_THE_PAPERS: dict[str, Any] = {
    "chains": 1,
    "sweeps": 1000,
    "schedule.start": 1,
    "consensus.burn_in": 0.999,
}


class StemSuffix(CanShard, StemSuffixSettings):
    hyphens = "letters"
    defaults = AS_IN_THE_PAPERS

    def corpus_info(self, words: Words, alphabet: np.ndarray, weighted_words: int) -> CorpusInfo:
        from distmorph.models.stem_suffix.vocabulary import find_vocabulary

        return find_vocabulary(self, words, alphabet, weighted_words)

    def bytes_needed(self, words: Words) -> int:
        from distmorph.models.stem_suffix.seating import room_for

        counts = (60 + 8 * self.classes) * len(words.symbols)
        return counts + 16 * int(room_for(self, words.weights, words.offsets).sum())

    def sampler(self, words: Words, corpus: CorpusInfo, saved: Arrays | None = None) -> Sampler:
        return self._sampler_class()(self, words, corpus, saved, 0)

    def shard(
        self, words: Words, corpus: CorpusInfo, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        return self._sampler_class()(self, words, corpus, saved, index)

    def join_exports(self, exports: list[Arrays]) -> Arrays:
        from distmorph.models.stem_suffix.sampler import join_exports

        return join_exports(exports)

    def decoder(self, exported: Arrays) -> Decoder:
        from distmorph.models.stem_suffix.decoder import StemSuffixDecoder

        return StemSuffixDecoder(self, exported)

    def _sampler_class(self) -> Any:
        from distmorph.models.stem_suffix.sampler import StemSuffixSampler

        return StemSuffixSampler


class Multinomial(CanTemper, StemSuffix):
    name: str = "multinomial"


class PitmanYor(CanTemper, StemSuffix):
    name: str = "pitman-yor"
    discount: float = Field(0.1, ge=0, le=1)
    concentration: float = Field(0.0, gt=-1, le=1e9)
    sample_discount: bool = False

    defaults = AS_IN_THE_PAPERS | {"data.weighting": "tokens"}

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        may_be_too_low = self.sample_discount or self.concentration <= -self.discount
        if self.concentration < 0 and may_be_too_low:
            raise ValueError("a negative concentration needs a fixed discount above its size")
        if self.sample_discount and self.discount in (0, 1):
            raise ValueError("a sampled discount must start strictly between 0 and 1")
        return self

    def seating(self) -> tuple[float, float]:
        return self.discount, self.concentration

    def why_no_shards(self) -> str:
        reason = "a sampled discount needs all the tables in one place"
        return reason if self.sample_discount else ""


class Lognormal(StemSuffix):
    name: str = "lognormal"
    classes: int = Field(1, ge=1, le=100)
    suffixes: Literal["all", "bootstrap"] | list[str] = "bootstrap"
    unseen_weight: float = Field(0.001, ge=1e-12, le=1)

    defaults = AS_IN_THE_PAPERS | {"sweeps": 200}

    def _sampler_class(self) -> Any:
        from distmorph.models.stem_suffix.lognormal import LognormalSampler

        return LognormalSampler


class Bootstrap(StemSuffix):
    name: str = "bootstrap"
    classes: Literal[1] = 1
    suffixes: Literal["bootstrap"] = "bootstrap"
    degenerate: bool = False

    @classmethod
    def with_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        return cls.defaults | given | {"chains": 1, "sweeps": 1}

    def why_no_shards(self) -> str:
        return "bootstrap cannot be sharded"

    def _sampler_class(self) -> Any:
        from distmorph.models.stem_suffix.rules import RuleSampler

        return RuleSampler
