"""`nested`: a word is a chain of prefixes, a stem and a chain of suffixes.

Each of the three parts is drawn from an outer Pitman-Yor cache with one table a type. A string that
is new there is built from a geometric number of morphs, each drawn from that part's inner cache. A
morph that is new there is spelled by a letter model. See docs/nested.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field

from distmorph.base import Arrays, ByChain
from distmorph.models.protocol import Decoder, Facts, Model, Sampler, Shard

if TYPE_CHECKING:
    from distmorph.kernels.words import Words


Share = Annotated[float, Field(gt=0, lt=1)]
Weight = Annotated[float, Field(ge=1e-6, le=1e7)]


class Nested(Model):
    name: str = "nested"
    # Chains with different settings make different mistakes, which pooling removes.
    # The first cuts little and the second much, so that two chains are nearly as good as eight.
    discount: ByChain[Share] = [0.6, 0.5, 0.3, 0.8]
    concentration: ByChain[Weight] = [100.0, 1000.0, 100.0, 100.0]
    morph_concentration: ByChain[Weight] = [50.0, 300.0, 50.0, 30.0]
    least_concentration: ByChain[Weight] = [200.0, 200.0, 50.0, 20.0]
    more: ByChain[Share] = [0.1]
    most_roots: ByChain[Share] = [0.1, 0.9, 0.1, 0.9]
    smoothing: ByChain[Weight] = [300.0, 50.0, 200.0, 100.0]
    refit_rate: ByChain[Annotated[float, Field(gt=0, le=1)]] = [0.5, 0.08, 0.4, 0.3]
    refit_every: int = Field(1, ge=0)
    evidence: bool = True

    takes_annotations = True
    has_variants = True
    can_temper = True
    can_shard = True
    defaults = {
        "schedule.start": [1.3, 2.5, 2.0, 1.0, 1.6, 2.0, 2.5, 1.5],
        "chains": 8,
        "sweeps": 26,
        "consensus.burn_in": 0.7,
        "data.most_words": 100_000,
    }
    # Refitted too often, the inner caches of a small list decay into single letters.
    long_run = {"model.refit_every": 2}

    def for_chain(self, chain: int) -> Self:
        lists = {name: values for name, values in self if isinstance(values, list)}
        return self.model_copy(update={k: [v[chain % len(v)]] for k, v in lists.items()})

    def pools_similar_gaps(self) -> bool:
        return self.evidence

    def compile_aside(self, words: Words, facts: Facts) -> None:
        from distmorph.kernels.generator import new_generator
        from distmorph.models.nested.sampler import NestedSampler

        sampler = NestedSampler(self, words, facts, None)
        sampler.free = sampler.free[:0]  # so that no word is redrawn
        sampler.sweep(1.0, new_generator(0))
        sampler.splits()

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
