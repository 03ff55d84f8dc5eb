"""Compare a sampler's visits with the exact posterior."""

import math
from collections import Counter

# Exact samplers stay below this with the sweeps that the tests give them; broken ones do not.
TOLERANCE = 0.03


def posterior(log_joints, beta):
    top = max(log_joints.values())
    weights = {state: math.exp(beta * (value - top)) for state, value in log_joints.items()}
    total = sum(weights.values())
    return {state: weight / total for state, weight in weights.items()}


def distance(visits, exact):
    """Total variation between the visited states and the exact distribution."""
    counts = Counter(visits)
    assert counts.keys() <= exact.keys(), "visited a state that does not exist"
    return sum(abs(counts[state] / len(visits) - p) for state, p in exact.items()) / 2
