"""When a run stops before its sweeps are used up."""

from functools import reduce
from typing import Any

import numpy as np

from distmorph.models.abilities import Search
from distmorph.runs.inputs import Inputs
from distmorph.runs.journal import Trace
from distmorph.sampling.chains import Chains
from distmorph.sampling.replica import Tally

FEWEST_KEPT, CHECK_EVERY = 10, 5  # sweeps
Rows = list[dict[str, Any]]


def next_stop(inputs: Inputs, done: int, target: int) -> int:
    """The first sweep after `done` that may be the run's last, or else `target`."""
    if isinstance(inputs.settings.model, Search):
        return done + 1
    return next((s for s in range(done + 1, target) if is_due_to_settle(inputs, s)), target)


def is_done(inputs: Inputs, trace: Trace, chains: Chains) -> bool:
    """Whether the pooled boundaries have settled, or the model says that its chains are done."""
    if is_due_to_settle(inputs, trace.sweep):
        kept = list(map(chains.plan.join_tallies, chains.tallies(trace.sweep)))
        present = list(map(chains.plan.join_tallies, chains.present_tallies()))
        return last_change(kept, present) < inputs.settings.consensus.settled
    return isinstance(inputs.settings.model, Search) and has_converged(
        inputs, trace.latest(back=1), trace.latest()
    )


def has_converged(inputs: Inputs, before: Rows, after: Rows) -> bool:
    """Given each chain's rows of the last two sweeps."""
    model = inputs.settings.model
    if not before or not isinstance(model, Search):
        return False
    return all(
        model.has_converged(inputs.corpus, *rows) for rows in zip(before, after, strict=True)
    )


def is_due_to_settle(inputs: Inputs, sweep: int) -> bool:
    """At fixed sweeps, so that the result does not depend on the blocks or on interruptions."""
    settings = inputs.settings
    kept = sweep - settings.sweeps_in(settings.consensus.burn_in)
    return bool(settings.consensus.settled) and kept >= FEWEST_KEPT and kept % CHECK_EVERY == 0


def last_change(tallies: list[Tally], present: list[Tally]) -> float:
    """The share of the consensus's boundaries that the present sweep added or removed."""
    votes, draws = (reduce(np.add, column) for column in zip(*tallies, strict=True))
    last, voters = (reduce(np.add, column) for column in zip(*present, strict=True))
    now, before = 2 * votes > draws, 2 * (votes.astype(np.int64) - last) > draws - voters
    return int(np.count_nonzero(now != before)) / max(int(now.sum()), 1)
