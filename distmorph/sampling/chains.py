"""Independent chains, each on its own annealing schedule."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.words import Words
from distmorph.models.protocol import Model
from distmorph.sampling.pool import Pool
from distmorph.sampling.replica import Figures, ReplicaPlan
from distmorph.sampling.schedule import Schedule


@dataclass(frozen=True)
class SamplingPlan:
    model: Model
    words: Words
    symbols: int
    seed: int
    chains: int
    schedule: Schedule
    burn_in: int


class Chains:
    def __init__(self, plan: SamplingPlan, pool: Pool) -> None:
        self.plan, self.pool = plan, pool
        self.replicas = range(plan.chains)

    def start(self, saved: dict[int, Arrays]) -> None:
        self.pool.start({i: (self._plan_of(i), saved.get(i)) for i in self.replicas})

    def advance(self, done: int, target: int) -> list[Figures]:
        """Run the sweeps after `done` up to `target`. Gives a row for each replica and sweep."""
        arguments = {i: (done, self._temperatures(i, done, target)) for i in self.replicas}
        records = self.pool.call("advance", arguments)
        return [
            {"replica": i, "chain": i, **records[i][step]}
            for step in range(target - done)
            for i in self.replicas
        ]

    def decode(self, chain: int, words: Words) -> np.ndarray:
        return self.pool.call("decode", {chain: (words,)})[chain]

    def tallies(self) -> list[tuple[np.ndarray, int]]:
        """Each chain's votes, and its number of draws."""
        return list(self._call_all("tally").values())

    def exports(self) -> list[Arrays]:
        return list(self._call_all("export").values())

    def save(self) -> dict[int, Arrays]:
        return self._call_all("save")

    def _call_all(self, method: str) -> dict[int, Any]:
        return self.pool.call(method, dict.fromkeys(self.replicas, ()))

    def _plan_of(self, replica: int) -> ReplicaPlan:
        plan = self.plan
        return ReplicaPlan(plan.model, plan.words, plan.symbols, plan.seed, replica, plan.burn_in)

    def _temperatures(self, chain: int, done: int, target: int) -> list[float]:
        schedule = self.plan.schedule
        return [schedule.temperature(chain, sweep) for sweep in range(done + 1, target + 1)]
