"""When a search stops before its sweeps are used up."""

from typing import Any

from distmorph.runs.inputs import Inputs

Rows = list[dict[str, Any]]


def has_converged(inputs: Inputs, before: Rows, after: Rows) -> bool:
    """Given each chain's rows of the last two sweeps: were both greedy, and the gain small?"""
    least = inputs.settings.model.least_gain(inputs.facts)
    return bool(least and before) and all(
        old["temperature"] == new["temperature"] == 0
        and new["log_joint"] - old["log_joint"] < least
        for old, new in zip(before, after, strict=True)
    )
