"""When a run stops before its sweeps are used up."""

from functools import reduce
from typing import Any

import numpy as np

from distmorph.runs.inputs import Inputs
from distmorph.sampling.replica import Tally

FEWEST_KEPT, CHECK_EVERY = 10, 5  # sweeps
Rows = list[dict[str, Any]]


def has_converged(inputs: Inputs, before: Rows, after: Rows) -> bool:
    """Given each chain's rows of the last two sweeps: were both greedy, and the gain small?"""
    least = inputs.settings.model.least_gain(inputs.facts)
    return bool(least and before) and all(
        old["temperature"] == new["temperature"] == 0
        and new["log_joint"] - old["log_joint"] < least
        for old, new in zip(before, after, strict=True)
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
