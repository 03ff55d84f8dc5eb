"""The fitted weights of roles, families and search terms.

A model stores those that it was trained with, so that a refit changes no stored model's answers.
"""

import json
from importlib.resources import files

LexiconWeights = dict[str, dict[str, float]]  # for `roles`, `families` and `terms`, by name

WEIGHTS_FILE = files(__package__) / "weights.json"  # written by scripts/fit-lexicon

# Of a model that stores none. With no weights, roles follow a rule.
EARLIER_WEIGHTS: LexiconWeights = {
    "roles": {},
    "families": {
        "least_at_start": 0.15,
        "least_at_end": 0.05,
        "shortest_bits": 11,
        "prior_stems": 30,
        "cut_support": 0.02,
        "length_power": 0.7,
        "late_start": 1.0,
        "early_end": 1.0,
    },
    "terms": {"start_bits": 22},
}


def shipped_weights() -> LexiconWeights:
    return json.loads(WEIGHTS_FILE.read_text())
