"""Four models in which a word is one non-empty stem, one suffix that may be empty, and a class.

`multinomial` draws the class, then stem and suffix given it, from Dirichlet-multinomials.
`pitman-yor` labels tables so, and seats the tokens at them (Goldwater, Griffiths and Johnson 2006).
`lognormal` and `bootstrap` are those of Zhao and Marcus 2012. See docs/stem-suffix.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from distmorph.base import Arrays
from distmorph.models.protocol import Decoder, Facts, Model, Sampler, Shard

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


class StemSuffix(Model):
    classes: int = Field(6, ge=1, le=100)
    kappa: float = Field(0.5, ge=1e-12, le=1e6)
    tau: float = Field(0.001, ge=1e-12, le=1e6)
    phi: float = Field(0.001, ge=1e-12, le=1e6)
    suffixes: Literal["all", "bootstrap"] | list[str] = "all"
    suffix_count: int = Field(20, ge=1, le=10_000)

    hyphens = "letters"
    can_shard = True
    defaults = AS_IN_THE_PAPERS

    @field_validator("suffixes", mode="before")
    @classmethod
    def _is_a_kind_or_a_list(cls, given: Any) -> Any:
        is_list = isinstance(given, list | tuple) and all(isinstance(one, str) for one in given)
        if not is_list and given not in ("all", "bootstrap"):
            raise ValueError('should be all, bootstrap, or a list of text such as [ing, "on"]')
        return given

    def seating(self) -> tuple[float, float]:
        """The discount and concentration. At (1, 0) every token has a table of its own."""
        return 1.0, 0.0

    def facts(self, words: Words, alphabet: np.ndarray, weighted_words: int) -> Facts:
        from distmorph.models.stem_suffix.vocabulary import corpus_facts

        return corpus_facts(self, words, alphabet, weighted_words)

    def bytes_needed(self, words: Words) -> int:
        from distmorph.models.stem_suffix.seating import room_for

        counts = (60 + 8 * self.classes) * len(words.symbols)
        return counts + 16 * int(room_for(self, words.weights, words.offsets).sum())

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        return self.shard(words, facts, saved, 0, 1)

    def shard(
        self, words: Words, facts: Facts, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        return self._sampler_class()(self, words, facts, saved, index)

    def join_exports(self, exports: list[Arrays]) -> Arrays:
        from distmorph.models.stem_suffix.sampler import join_exports

        return join_exports(exports)

    def decoder(self, exported: Arrays) -> Decoder:
        from distmorph.models.stem_suffix.decoder import StemSuffixDecoder

        return StemSuffixDecoder(self, exported)

    def _sampler_class(self) -> Any:
        from distmorph.models.stem_suffix.sampler import StemSuffixSampler

        return StemSuffixSampler


class Multinomial(StemSuffix):
    name: str = "multinomial"

    can_temper = True


class PitmanYor(StemSuffix):
    name: str = "pitman-yor"
    discount: float = Field(0.1, ge=0, le=1)
    concentration: float = Field(0.0, gt=-1, le=1e9)
    sample_discount: bool = False

    can_temper = True
    defaults = AS_IN_THE_PAPERS | {"data.weighting": "tokens"}

    @model_validator(mode="after")
    def _is_a_process(self) -> Self:
        if self.concentration < 0 and (
            self.sample_discount or self.concentration <= -self.discount
        ):
            raise ValueError("a negative concentration needs a fixed discount above its size")
        if self.sample_discount and self.discount in (0, 1):
            raise ValueError("a sampled discount must start strictly between 0 and 1")
        return self

    def seating(self) -> tuple[float, float]:
        return self.discount, self.concentration

    def why_no_shards(self) -> str:
        return (
            "a sampled discount needs all the tables in one place" if self.sample_discount else ""
        )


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

    can_shard = False
    fixed = {"chains": 1, "sweeps": 1}

    def _sampler_class(self) -> Any:
        from distmorph.models.stem_suffix.rules import RuleSampler

        return RuleSampler
