"""Independent chains, each on its own annealing schedule."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.morph_table import shard_of
from distmorph.kernels.words import Words, letters_of
from distmorph.lazy_mapping import LazyMapping
from distmorph.models.abilities import CanShard, join_exports
from distmorph.models.protocol import CorpusInfo, Model
from distmorph.sampling.pool import Handle, Pool
from distmorph.sampling.replica import Metrics, Replica, ReplicaPlan, Tally
from distmorph.sampling.schedule import Schedule


@dataclass(frozen=True)
class SamplingPlan:
    model: Model
    words: Words
    corpus: CorpusInfo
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
        """Estimate a replica's memory. A shard has its own words, and a lexicon or its share."""
        word_bytes = 24 * len(self.words.weights) + 12 * len(self.words.symbols)
        is_partitioned = isinstance(self.model, CanShard) and self.model.reductions > 0
        lexicon_bytes = self.model.bytes_needed(self.words) // (
            self.shards if is_partitioned else 1
        )
        return lexicon_bytes + word_bytes // self.shards

    @cached_property
    def words_by_shard(self) -> list[np.ndarray]:
        """The indices of each shard's words."""
        assert isinstance(self.model, CanShard)
        homes = shard_of(self.model.shard_keys(self.words), self.shards)
        return [np.flatnonzero(homes == shard) for shard in range(self.shards)]

    def chains_by_target(self, sweeps: int) -> list[list[int]]:
        """Group the chains that have the same settings, and temperatures in the kept sweeps."""
        groups = defaultdict(list)
        for chain in range(self.chains):
            kept = range(self.burn_in + 1, sweeps + 1)
            temperatures = tuple(self.schedule.temperature(chain, sweep) for sweep in kept)
            groups[self.model.for_chain(chain).model_dump_json(), temperatures].append(chain)
        return list(groups.values())

    def join_tallies(self, tallies: list[Tally]) -> Tally:
        """Join the tallies of a chain's shards, or of its rungs, into the chain's tally."""
        if self.shards == 1:
            votes, draws = zip(*tallies, strict=True)
            return reduce(np.add, votes), sum(draws)
        joined = np.empty(len(self.words.symbols), np.uint32)
        for words, (shard_votes, _) in zip(self.words_by_shard, tallies, strict=True):
            joined[letters_of(self.words, words)] = shard_votes
        return joined, tallies[0][1]


class Chains:
    """Drives the chains of a plan, whose replicas live in a pool."""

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

    def start(self, saved: Mapping[int, Arrays], remembered: dict[str, Any]) -> None:
        """Start the replicas from what `save` and `remember` gave, or afresh if both are empty."""
        self.pool.start(LazyMapping(self.replicas, lambda i: (self._plan_of(i), saved.get(i))))

    def advance(self, done: int, target: int) -> list[Metrics]:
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

    def tallies(self, sweep: int, held: bool = False) -> list[list[Handle]]:
        """Each chain's tallies, for `join_tallies`. In the burn-in, the present state votes."""
        if sweep <= self.plan.burn_in:
            return self.present_tallies(held)
        return self._by_chain("tally", self.replicas, held)

    def present_tallies(self, held: bool = False) -> list[list[Handle]]:
        return self._by_chain("present_tally", self._result_replicas(), held)

    def exports(self, held: bool = False) -> list[list[Handle]]:
        """Each chain's exported arrays, for `join_exports`."""
        return self._by_chain("export", self._result_replicas(), held)

    def export(self, chain: int) -> Arrays:
        replicas = [i for i in self._result_replicas() if i in self.members(chain)]
        return join_exports(self.plan.model, self._by_chain("export", replicas, held=False)[chain])

    def save(self) -> Mapping[int, Arrays]:
        return LazyMapping(self.replicas, lambda i: self.pool.call("save", {i: ()})[i])

    def remember(self) -> dict[str, Any]:
        """The state that is not in a replica, as JSON."""
        return {}

    def summary(self) -> dict[str, Any]:
        """More entries for the run's summary."""
        return {}

    def _result_replicas(self) -> Sequence[int]:
        """The replicas that together hold the chains' present answers."""
        return [self.leader(chain) for chain in range(self.plan.chains)]

    def _by_chain(self, method: str, replicas: Sequence[int], held: bool) -> list[list[Handle]]:
        """Call a method of these replicas, and group the results, or their handles, by chain."""
        call = self.pool.hold if held else self.pool.call
        results = call(method, dict.fromkeys(replicas, ()))
        chains = map(self.members, range(self.plan.chains))
        return [[results[i] for i in members if i in results] for members in chains]

    def _plan_of(self, replica: int) -> ReplicaPlan:
        plan, (chain, member) = self.plan, divmod(replica, self.width)
        shared = plan.model.for_chain(chain), plan.words, plan.corpus, plan.seed, plan.burn_in
        return ReplicaPlan(self.kind, *shared, chain, member, self.width, plan.splits)
