"""`nested`: a word is a chain of prefixes, a stem and a chain of suffixes.

Each of the three parts is drawn from an outer Pitman-Yor cache with one table a type. A string that
is new there is built from a geometric number of morphs, each drawn from that part's inner cache. A
morph that is new there is spelled by a letter model. See docs/nested.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pydantic import Field

from distmorph.base import Arrays
from distmorph.models.protocol import Decoder, Facts, Model, Sampler, Shard

if TYPE_CHECKING:
    from distmorph.kernels.words import Words


class Nested(Model):
    name: str = "nested"
    discount: float = Field(0.5, gt=0, lt=1)
    concentration: float = Field(1000.0, ge=1e-6, le=1e9)
    morph_concentration: float = Field(100.0, ge=1e-6, le=1e9)
    more: float = Field(0.3, gt=0, lt=1)
    smoothing: float = Field(20.0, ge=1e-6, le=1e9)
    refit_every: int = Field(5, ge=0)
    refit_rate: float = Field(0.15, gt=0, le=1)

    takes_annotations = True
    can_temper = True
    can_shard = True

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        from distmorph.models.nested.sampler import NestedSampler

        return NestedSampler(self, words, facts, saved)

    def shard(
        self, words: Words, facts: Facts, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        from distmorph.models.nested.shard import NestedShard

        return NestedShard(self, words, facts, saved, index, shards)

    def decoder(self, exported: Arrays) -> Decoder:
        from distmorph.models.nested.decoder import NestedDecoder

        return NestedDecoder(exported)
