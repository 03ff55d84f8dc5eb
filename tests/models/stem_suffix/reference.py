"""The two-stage model in plain Python. A table is (word, cut, class, size)."""

import itertools
import math
from collections import Counter


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for i in range(len(rest)):
            yield [*rest[:i], [items[0], *rest[i]], *rest[i + 1 :]]


def seatings(word, tokens, classes, discount, concentration):
    """Every way to seat and label the word's tokens, each of which has a name."""
    labels = list(itertools.product(range(1, len(word) + 1), range(classes)))
    for tables in partitions(list(range(tokens))):
        if (discount == 1 and len(tables) < tokens) or (
            discount == concentration == 0 < len(tables) - 1
        ):
            continue
        for chosen in itertools.product(labels, repeat=len(tables)):
            yield [(word, *label, len(table)) for label, table in zip(chosen, tables, strict=True)]


def log_joint(tables, words, model, discount, concentration):
    stems = {word[:cut] for word in words for cut in range(1, len(word) + 1)}
    suffixes = {word[cut:] for word in words for cut in range(1, len(word) + 1)}
    seen, total, seated = Counter(), 0.0, 0
    for index, (word, cut, kind, size) in enumerate(tables):
        stem, suffix = ("stem", kind, word[:cut]), ("suffix", kind, word[cut:])
        total += math.log((seen[kind] + model.kappa) / (index + model.kappa * model.classes))
        total += math.log((seen[stem] + model.tau) / (seen[kind] + model.tau * len(stems)))
        total += math.log((seen[suffix] + model.phi) / (seen[kind] + model.phi * len(suffixes)))
        seen.update([kind, stem, suffix])
        if discount < 1 and (discount or concentration):
            for present in range(size):
                mass = present - discount if present else concentration + discount * index
                total += math.log(mass / (seated + concentration)) if seated else 0.0
                seated += 1
    return total


def exact(counts, model, beta, discounts=None):
    """The posterior over states whose tokens have no names."""
    discount, concentration = model.seating()
    each = [
        list(seatings(*item, model.classes, discount, concentration)) for item in counts.items()
    ]
    weights = Counter()
    for parts in itertools.product(*each):
        tables = sorted(itertools.chain(*parts))
        for value in discounts or [discount]:
            weights[tuple(tables)] += math.exp(
                beta * log_joint(tables, counts, model, value, concentration)
            )
    total = weights.total()
    return {state: weight / total for state, weight in weights.items()}


def state_of(words, saved):
    rows = iter(saved["rows"].reshape(-1, 4).tolist())
    return tuple(
        sorted(
            (word, option + 1, kind, size)
            for word, used in zip(words, saved["used"].tolist(), strict=True)
            for option, kind, size, many in itertools.islice(rows, used)
            for _ in range(many)
        )
    )
