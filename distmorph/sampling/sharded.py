"""Sharded chains: each shard holds some of the words, and they exchange their count changes."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.morph_table import shard_of
from distmorph.kernels.words import positions_of, take_words
from distmorph.models.protocol import Sampler, Shard
from distmorph.sampling.chains import Chains, SamplingPlan
from distmorph.sampling.pool import Pool
from distmorph.sampling.replica import Figures, Replica, ReplicaPlan, Tally, beta_of


class ShardReplica(Replica):
    @property
    def shard(self) -> Shard:
        return cast(Shard, self.sampler)

    def new_sampler(self, plan: ReplicaPlan, saved: Arrays | None) -> Sampler:
        return plan.model.shard(self.words, plan.facts, saved, plan.member, plan.members)

    def changes(self) -> Arrays:
        return self.shard.changes()

    def step(self, temperature: float, portion: int, portions: int) -> Arrays:
        self.shard.sweep_portion(beta_of(temperature), self.rng, portion, portions)
        return self.shard.changes()

    def merge(self, changes: list[Arrays], ended_sweep: int | None) -> Figures | None:
        self.shard.merge(changes)
        if ended_sweep is None:
            return None
        self.sampler.refit(ended_sweep)
        self.vote(ended_sweep)
        return self.sampler.figures() if self.shard.index == 0 else None


class ShardedChains(Chains):
    kind = ShardReplica

    def __init__(self, plan: SamplingPlan, pool: Pool) -> None:
        super().__init__(plan, pool)
        homes = shard_of(plan.model.dealing_keys(plan.words), self.width)
        self.dealt = [np.flatnonzero(homes == shard) for shard in range(self.width)]

    def start(self, saved: dict[int, Arrays], remembered: dict[str, Any]) -> None:
        super().start(saved, remembered)
        self._merge(self._call_all("changes"), None)

    def advance(self, done: int, target: int) -> list[Figures]:
        return [row for sweep in range(done + 1, target + 1) for row in self._sweep(sweep)]

    def exports(self) -> list[Arrays]:
        return [self.export(chain) for chain in range(self.plan.chains)]

    def export(self, chain: int) -> Arrays:
        by_shard = self.pool.call("export", dict.fromkeys(self.members(chain), ()))
        return self.plan.model.join_exports(list(by_shard.values()))

    def _sweep(self, sweep: int) -> list[Figures]:
        """A row for each chain: after a merge, its shards all have the same figures."""
        chains, portions = range(self.plan.chains), self.plan.exchanges
        temperatures = [self.plan.schedule.temperature(chain, sweep) for chain in chains]
        for portion in range(portions):
            steps = {i: (temperatures[i // self.width], portion, portions) for i in self.replicas}
            figures = self._merge(
                self.pool.call("step", steps), sweep if portion == portions - 1 else None
            )
        return [
            {"replica": self.leader(chain), "chain": chain, "sweep": sweep}
            | {"temperature": temperatures[chain], **figures[self.leader(chain)]}
            for chain in chains
        ]

    def _merge(self, changes: dict[int, Arrays], ended_sweep: int | None) -> dict[int, Any]:
        by_chain = [[changes[i] for i in self.members(chain)] for chain in range(self.plan.chains)]
        merges = {i: (by_chain[i // self.width], ended_sweep) for i in self.replicas}
        return self.pool.call("merge", merges)

    def _plan_of(self, replica: int) -> ReplicaPlan:
        plan, own = super()._plan_of(replica), self.dealt[replica % self.width]
        splits = None if plan.splits is None else plan.splits[own]
        return replace(plan, words=take_words(plan.words, own), splits=splits)

    def _combine(self, tallies: list[Tally]) -> Tally:
        offsets, votes = self.plan.words.offsets, np.empty(len(self.plan.words.symbols), np.uint32)
        for words, (own_votes, _) in zip(self.dealt, tallies, strict=True):
            votes[positions_of(offsets[words], offsets[words + 1] - offsets[words])] = own_votes
        return votes, tallies[0][1]
