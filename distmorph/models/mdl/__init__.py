"""`mdl`: Morfessor Baseline with weighted frequencies (Virpioja, Kohonen and Lagus 2011).

A word is a sequence of independent morphs. The cost is the length of a two-part code: the lexicon,
and alpha times the words given the lexicon. The search splits strings in two, recursively, and
words share the nodes of their trees. See docs/mdl.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pydantic import Field

from distmorph.base import Arrays
from distmorph.models.protocol import Decoder, Facts, Model, Sampler, Shard

if TYPE_CHECKING:
    from distmorph.kernels.words import Words


class Mdl(Model):
    name: str = "mdl"
    alpha: float = Field(1.0, ge=1e-9, le=1e9)
    finish_threshold: float = Field(0.005, ge=0)

    hyphens = "counted"
    takes_annotations = True
    can_shard = True
    starts_from_splits = True
    stops_itself = True
    lowest_temperature = 0.0
    trial_sweeps = 8
    bytes_a_word = 150
    defaults = {
        "chains": 1,
        "sweeps": 50,
        "schedule.start": 0,
        "schedule.end": 0,
        "consensus.burn_in": 0.99,
    }

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        from distmorph.models.mdl.sampler import MdlSampler

        return MdlSampler(self, words, facts, saved)

    def shard(
        self, words: Words, facts: Facts, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        from distmorph.models.mdl.shard import MdlShard

        return MdlShard(self, words, facts, saved, index)

    def decoder(self, exported: Arrays) -> Decoder:
        from distmorph.models.mdl.viterbi import Viterbi

        return Viterbi(self.alpha, exported)

    def has_converged(self, facts: Facts, before: dict[str, Any], after: dict[str, Any]) -> bool:
        least_gain = self.finish_threshold * facts.weighted_words
        is_greedy = before["temperature"] == after["temperature"] == 0
        return (
            least_gain > 0 and is_greedy and after["log_joint"] - before["log_joint"] < least_gain
        )
