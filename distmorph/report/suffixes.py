"""Goldwater et al.'s Figure 2: the suffixes that runs find, beside the gold's."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib import figure as canvas

Record = dict[str, Any]  # `true`, `found`, `types` and `tokens`, with its run's labels
WAYS = ("types", "tokens")
NONE, OTHER = "(none)", "(other)"
SHOWN = 8


def draw_shares(rows: list[Record], by: str) -> canvas.Figure:
    """A stacked bar for each value of the column `by`, and one for the gold."""
    names, picture = _names(rows), canvas.Figure(figsize=(11, 4.5), layout="constrained")
    bars = {str(row[by]): [r for r in rows if r[by] == row[by]] for row in rows}
    for axes, way in zip(picture.subplots(1, 2), WAYS, strict=True):
        matrices = [_matrix(own, names, way) for own in bars.values()]
        shares = np.array([matrices[0].sum(axis=1), *(matrix.sum(axis=0) for matrix in matrices)])
        for name, share, edge in zip(names, shares.T, shares.cumsum(axis=1).T, strict=True):
            axes.barh(["gold", *bars], share, left=edge - share, label=name)
        axes.set(xlabel=f"share of {way}", ylabel=by, xlim=(0, 1))
    picture.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
    return picture


def draw_confusion(rows: list[Record]) -> canvas.Figure:
    """A square's area follows the share of words with that true and that found suffix."""
    names, picture = _names(rows), canvas.Figure(figsize=(10, 5), layout="constrained")
    for axes, way in zip(picture.subplots(1, 2), WAYS, strict=True):
        matrix = _matrix(rows, names, way)
        true, found = np.indices(matrix.shape)
        axes.scatter(
            found, true, s=900 * matrix / matrix.max(), marker="s", color="black", linewidths=0
        )
        axes.set_xticks(range(len(names)), names)
        axes.set_yticks(range(len(names)), names)
        limits = -0.7, len(names) - 0.3
        axes.set(title=f"by {way}", xlabel="found", ylabel="true", xlim=limits, ylim=limits[::-1])
    return picture


def _name(suffix: str) -> str:
    return suffix.replace("$", r"\$") or NONE


def _names(rows: list[Record]) -> list[str]:
    counts = Counter[str]()
    for row in rows:
        counts.update({_name(row["true"]): row["types"]})
        counts.update({_name(row["found"]): row["types"]})
    return [*(name for name, _ in counts.most_common(SHOWN)), OTHER]


def _matrix(rows: list[Record], names: list[str], way: str) -> np.ndarray:
    matrix, place = np.zeros((len(names), len(names))), {name: i for i, name in enumerate(names)}
    for row in rows:
        matrix[place.get(_name(row["true"]), -1), place.get(_name(row["found"]), -1)] += row[way]
    return matrix / max(matrix.sum(), 1)
