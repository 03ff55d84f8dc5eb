"""`paradigms`: a Dirichlet process mixture of inflection tables (Dreyer and Eisner 2011).

A token picks a lexeme from its part of speech's restaurant, and a slot from that lexeme's own. It
is spelled as the lexeme's form in that slot, which a string model draws once, given the table's
known cells. Other words come from a background restaurant. See docs/paradigms.md.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pydantic import Field

from distmorph.base import Arrays
from distmorph.models.protocol import Decoder, Facts, Model, Sampler

if TYPE_CHECKING:
    from distmorph.kernels.words import Words
    from distmorph.words.cells import SeedTables


class Paradigms(Model):
    name: str = "paradigms"
    seeds: str | None = None
    lemmas: str | None = None
    lemma_slot: str | None = None
    new_lexemes: int = Field(1000, ge=0)
    concentration: float = Field(100.0, ge=1e-6, le=1e9)
    discount: float = Field(0.3, gt=0, lt=1)
    slot_concentration: float = Field(5.0, ge=1e-6, le=1e6)
    count_power: float = Field(0.4, ge=0, le=1)
    refit_every: int = Field(10, ge=0)

    hyphens = "letters"
    clusters = False
    inflects = True
    can_temper = True
    can_thread = False
    defaults = {
        "chains": 1,
        "sweeps": 39,
        "metric": "forms",
        "data.weighting": "tokens",
        "schedule.start": 1,
    }

    def why_no_shards(self) -> str:
        return "a table's forms must be sampled together, so paradigms cannot be sharded"

    def join_fitted(self, by_rung: list[Arrays]) -> Arrays:
        """Examples cannot be averaged, so they are the cold rung's."""
        names = [
            x for x in by_rung[0] if x.startswith(("chances", "concentration", "discount", "seats"))
        ]
        return by_rung[0] | super().join_fitted([{x: own[x] for x in names} for own in by_rung])

    def sampler(self, words: Words, facts: Facts, saved: Arrays | None = None) -> Sampler:
        from distmorph.models.paradigms.sampler import ParadigmSampler

        return ParadigmSampler(self, words, facts, saved)

    def toy_seeds(self) -> SeedTables:
        from distmorph.words.cells import Row, SeedTables

        return SeedTables([Row("ab", "abb", "X")], has_corpus=True, is_tagged=False)

    def decoder(self, exported: Arrays) -> Decoder:
        if "vowels" not in exported:
            from distmorph.models.paradigms.format1.decoder import EditDecoder

            return EditDecoder(self, exported)
        from distmorph.models.paradigms.analogy_decoder import AnalogyDecoder

        return AnalogyDecoder(self, exported)
