"""Independent chains, each on its own annealing schedule."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.words import Words
from distmorph.models.protocol import Facts, Model
from distmorph.sampling.pool import Pool
from distmorph.sampling.replica import Figures, Replica, ReplicaPlan, Tally
from distmorph.sampling.schedule import Schedule


@dataclass(frozen=True)
class SamplingPlan:
    model: Model
    words: Words
    facts: Facts
    seed: int
    chains: int
    schedule: Schedule
    burn_in: int
    rungs: int = 1
    max_temperature: float | None = None
    warm_up: int = 0
    shards: int = 1
    exchanges: int = 1
    splits: np.ndarray | None = None

    def bytes_a_replica(self) -> int:
        """An estimate. Every replica has the whole lexicon, but a shard only its own words."""
        own = 24 * len(self.words.weights) + 12 * len(self.words.symbols)
        return self.model.bytes_needed(self.words) + own // self.shards


class Chains:
    kind: type[Replica] = Replica

    def __init__(self, plan: SamplingPlan, pool: Pool) -> None:
        self.plan, self.pool = plan, pool
        self.width = plan.rungs * plan.shards  # replicas a chain
        self.replicas = range(plan.chains * self.width)

    def members(self, chain: int) -> range:
        return self.replicas[chain * self.width : (chain + 1) * self.width]

    def leader(self, chain: int) -> int:
        """The replica whose lexicon is the chain's."""
        return self.members(chain)[0]

    def start(self, saved: dict[int, Arrays], remembered: dict[str, Any]) -> None:
        """From what `save` and `remember` gave, or afresh if both are empty."""
        self.pool.start({i: (self._plan_of(i), saved.get(i)) for i in self.replicas})

    def advance(self, done: int, target: int) -> list[Figures]:
        """Run the sweeps after `done` up to `target`. Gives the trace's rows for them."""
        sweeps, schedule = range(done + 1, target + 1), self.plan.schedule
        arguments = {i: (done, [schedule.temperature(i, s) for s in sweeps]) for i in self.replicas}
        records = self.pool.call("advance", arguments)
        return [
            {"replica": i, "chain": i, **records[i][step]}
            for step in range(len(sweeps))
            for i in self.replicas
        ]

    def decode(self, chain: int, words: Words) -> np.ndarray:
        return self.pool.call("decode", {self.leader(chain): (words,)})[self.leader(chain)]

    def tallies(self) -> list[Tally]:
        """One for each chain. Before any sweep is kept, the present state alone votes."""
        tallies = self._by_chain(self._call_all("tally"))
        return tallies if any(draws for _, draws in tallies) else self.present_tallies()

    def present_tallies(self) -> list[Tally]:
        voters = self.replicas if self.plan.shards > 1 else self._leaders()
        return self._by_chain(self.pool.call("present_tally", dict.fromkeys(voters, ())))

    def exports(self) -> list[Arrays]:
        return list(self.pool.call("export", dict.fromkeys(self._leaders(), ())).values())

    def export(self, chain: int) -> Arrays:
        return self.pool.call("export", {self.leader(chain): ()})[self.leader(chain)]

    def save(self) -> dict[int, Arrays]:
        return self._call_all("save")

    def remember(self) -> dict[str, Any]:
        """The state that is not in a replica, as JSON."""
        return {}

    def summary(self) -> dict[str, Any]:
        """More entries for the run's summary."""
        return {}

    def _leaders(self) -> list[int]:
        return [self.leader(chain) for chain in range(self.plan.chains)]

    def _by_chain(self, tallies: dict[int, Tally]) -> list[Tally]:
        chains = map(self.members, range(self.plan.chains))
        return [self._combine([tallies[i] for i in own if i in tallies]) for own in chains]

    def _combine(self, tallies: list[Tally]) -> Tally:
        return tallies[0]

    def _call_all(self, method: str) -> dict[int, Any]:
        return self.pool.call(method, dict.fromkeys(self.replicas, ()))

    def _plan_of(self, replica: int) -> ReplicaPlan:
        plan, (chain, member) = self.plan, divmod(replica, self.width)
        shared = plan.model.for_chain(chain), plan.words, plan.facts, plan.seed, plan.burn_in
        return ReplicaPlan(self.kind, *shared, chain, member, self.width, plan.splits)
