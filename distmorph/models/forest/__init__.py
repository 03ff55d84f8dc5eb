"""`forest`: tree-structured Dirichlet processes (Can and Manandhar 2018).

Each word, cut into a stem and a suffix, is a leaf of one of several binary trees. Every node has a
stem restaurant and a suffix restaurant over the words below it. The roots share two global ones.
The paper's score is the product of all the nodes' marginals. The normalised score has only the
roots', so that each word is generated once. See docs/forest.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, model_validator

from distmorph.base import Arrays
from distmorph.models.protocol import Decoder, Facts, Model, Sampler, Shard

if TYPE_CHECKING:
    import numpy as np

    from distmorph.kernels.words import Words


PAPER_DEFAULTS = {
    "suffix_concentration": 0.01,
    "global_stem_concentration": 1000.0,
    "global_suffix_concentration": 0.01,
    "tree_concentration": 0.0005,
    "stem_roots": 400.0,
    "suffix_roots": 44.0,
}
# Programs and stored runs that give one of these, and no score, were written for the paper's.
PAPER_SETTINGS = {*PAPER_DEFAULTS, "stem_concentration", "single_tree"}


class Forest(Model):
    name: str = "forest"
    score: Literal["normalised", "paper"] = "normalised"
    # `scripts/fit-forest` finds the concentrations and the roots.
    stem_concentration: float = Field(0.01, ge=1e-9, le=1e6)
    suffix_concentration: float = Field(10_000.0, ge=1e-9, le=1e6)
    global_stem_concentration: float = Field(1e6, ge=1e-9, le=1e6)
    global_suffix_concentration: float = Field(1000.0, ge=1e-9, le=1e6)
    tree_concentration: float = Field(1000.0, ge=1e-12, le=1e6)
    single_tree: bool = False
    min_stem: int = Field(3, ge=1, le=62)
    proposal: Literal["mixed", "blind", "stem", "suffix", "split"] = "mixed"
    moves: int = Field(4, ge=1, le=1000)
    stem_roots: float | None = Field(400.0, gt=0)
    suffix_roots: float | None = Field(22.0, gt=0)
    evidence: bool = True

    can_temper = True
    can_shard = True
    defaults = {
        "sweeps": 40,
        "schedule.start": 2,
        "schedule.end": 0.01,
        "schedule.fraction": 1,
        "consensus.burn_in": 0.9,
    }
    fixed = {"data.weighting": "types"}

    @model_validator(mode="before")
    @classmethod
    def _defaults_follow_the_score(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        score = given.get("score", "paper" if given.keys() & PAPER_SETTINGS else "normalised")
        if score == "paper":
            return PAPER_DEFAULTS | given | {"score": score}
        if given.get("single_tree"):
            raise ValueError("under the normalised score, a single tree has no paradigms")
        return given

    def concentrations(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """For stems and for suffixes: in a node, then in the global restaurants."""
        return (
            (self.stem_concentration, self.suffix_concentration),
            (self.global_stem_concentration, self.global_suffix_concentration),
        )

    def remarks(self) -> list[str]:
        remark = "These settings take the paper's score. The default is model.score=normalised."
        return [remark] if self.score == "paper" else []

    def pools_similar_gaps(self) -> bool:
        return self.evidence

    def bytes_needed(self, words: Words) -> int:
        count = len(words.weights)
        # A uniformly drawn tree of n leaves is about √n deep, and a forest has about √words trees.
        uniform_depth = 2 * count ** (0.5 if self.single_tree else 0.3)
        depth = uniform_depth if self.proposal == "blind" and self.score == "paper" else 20
        return 100 * len(words.symbols) + int(50 * count * depth)

    def why_no_shards(self) -> str:
        return "a shard holds whole trees, and there is only one" if self.single_tree else ""

    def dealing_keys(self, words: Words) -> np.ndarray:
        """Words that could share a stem go to one shard, where they can share a tree."""
        from distmorph.models.forest.options import shortest_stem_keys

        return shortest_stem_keys(words, self.min_stem)

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        from distmorph.models.forest.sampler import ForestSampler

        return ForestSampler(self, words, facts.symbols, saved)

    def shard(
        self, words: Words, facts: Facts, saved: Arrays | None, index: int, shards: int
    ) -> Shard:
        from distmorph.models.forest.shard import ForestShard

        return ForestShard(self, words, facts.symbols, saved, index)

    def join_exports(self, exports: list[Arrays]) -> Arrays:
        from distmorph.models.forest.shard import concatenate_exports

        return concatenate_exports(exports)

    def decoder(self, exported: Arrays) -> Decoder:
        from distmorph.models.forest.decoder import ForestDecoder

        return ForestDecoder(self, exported)
