"""Sharded chains: each shard holds some of the words, and they exchange their count changes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.words import Words, take_words
from distmorph.models.abilities import CanShard, ReducingShard, Shard, join_exports
from distmorph.models.protocol import Model, Sampler
from distmorph.sampling.chains import Chains
from distmorph.sampling.pool import Handle
from distmorph.sampling.replica import Metrics, Replica, ReplicaPlan, beta_of, make_writable


class ShardReplica(Replica):
    @property
    def shard(self) -> Shard:
        return cast(Shard, self.sampler)

    def new_sampler(self, plan: ReplicaPlan, saved: Arrays | None) -> Sampler:
        assert isinstance(plan.model, CanShard)
        shard = plan.model.shard(self.words, plan.corpus, saved, plan.member, plan.members)
        return cast(Sampler, shard)  # `step` takes the place of `advance`, which alone needs more

    def changes(self) -> Any:
        return self.shard.changes()

    def step(self, temperature: float, portion: int, portions: int) -> Any:
        self.shard.sweep_portion(beta_of(temperature), self.rng, portion, portions)
        return self.shard.changes()

    def reduce(self, step: int, messages: list[Any]) -> Any:
        return cast(ReducingShard, self.sampler).reduce(step, messages)

    def merge(self, messages: list[Any], ended_sweep: int | None) -> Metrics | None:
        self.shard.merge(messages)
        if ended_sweep is None:
            return None
        self.sampler.refit(ended_sweep)
        self.vote(ended_sweep)
        return self.sampler.metrics() if self.shard.index == 0 else None


class ShardedChains(Chains):
    kind = ShardReplica

    def start(self, saved: Mapping[int, Arrays], remembered: dict[str, Any]) -> None:
        super().start(saved, remembered)
        self._merge(self.pool.hold("changes", dict.fromkeys(self.replicas, ())), None)

    def advance(self, done: int, target: int) -> list[Metrics]:
        return [row for sweep in range(done + 1, target + 1) for row in self._sweep(sweep)]

    def decode(self, chain: int, words: Words) -> np.ndarray:
        exports = self._by_chain("export", self.members(chain), held=True)[chain]
        (probabilities,) = self.pool.map(_decode, [(self.plan.model, exports, words)])
        return probabilities

    def _result_replicas(self) -> Sequence[int]:
        return self.replicas

    def _sweep(self, sweep: int) -> list[Metrics]:
        """Run one sweep. Returns a row for each chain, whose shards all have the same metrics."""
        chains, portions = range(self.plan.chains), self.plan.exchanges
        temperatures = [self.plan.schedule.temperature(chain, sweep) for chain in chains]
        for portion in range(portions):
            steps = {i: (temperatures[i // self.width], portion, portions) for i in self.replicas}
            ended_sweep = sweep if portion == portions - 1 else None
            metrics = self._merge(self.pool.hold("step", steps), ended_sweep)
        return [
            {"replica": self.leader(chain), "chain": chain, "sweep": sweep}
            | {"temperature": temperatures[chain], **metrics[self.leader(chain)]}
            for chain in chains
        ]

    def _merge(self, messages: dict[int, Handle], ended_sweep: int | None) -> dict[int, Any]:
        """Pass the shards' messages around. They bypass the driver."""
        assert isinstance(self.plan.model, CanShard)
        for step in range(self.plan.model.reductions):
            inboxes = self._inboxes(messages)
            messages = self.pool.hold("reduce", {i: (step, inboxes[i]) for i in self.replicas})
        inboxes = self._inboxes(messages)
        return self.pool.call("merge", {i: (inboxes[i], ended_sweep) for i in self.replicas})

    def _inboxes(self, messages: dict[int, Handle]) -> list[list[Handle]]:
        """For each shard, the messages of all its chain's shards."""
        by_chain = [[messages[i] for i in self.members(chain)] for chain in range(self.plan.chains)]
        return [by_chain[i // self.width] for i in self.replicas]

    def _plan_of(self, replica: int) -> ReplicaPlan:
        plan = super()._plan_of(replica)
        indices = self.plan.words_by_shard[replica % self.width]
        splits = None if plan.splits is None else plan.splits[indices]
        return replace(plan, words=take_words(plan.words, indices), splits=splits)


def _decode(model: Model, exports: list[Arrays], words: Words) -> np.ndarray:
    return model.decoder(join_exports(model, exports))(make_writable(words))
