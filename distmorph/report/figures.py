"""Draw a figure from the rows of a results table."""

import io
from collections import defaultdict
from typing import Any

from matplotlib import figure as canvas

from distmorph.report.settings import Figure

Row = dict[str, Any]


def draw(figure: Figure, rows: list[Row]) -> bytes | None:
    """Points are joined in the order of the grid."""
    shown = [
        row
        for row in rows
        if None not in (row.get(figure.x), row.get(figure.y))
        and all(row.get(column) == value for column, value in figure.where.items())
    ]
    if not shown:
        return None
    panels = _grouped(shown, [figure.panels] if figure.panels else [])
    picture = canvas.Figure(figsize=(5.5 * len(panels), 4.5), layout="constrained")
    all_axes = picture.subplots(1, len(panels), squeeze=False)[0]
    for axes, (title, own) in zip(all_axes, panels.items(), strict=True):
        for label, points in _grouped(own, figure.lines).items():
            xs, ys = ([point[column] for point in points] for column in (figure.x, figure.y))
            axes.plot(xs, ys, "o" if isinstance(xs[0], str) else "o-", markersize=4, label=label)
        axes.set(title=title, xlabel=figure.x, ylabel=figure.y)
        if figure.x_scale == "log":
            axes.set_xscale("log")
        axes.grid(alpha=0.3)
        if figure.lines:
            axes.legend(fontsize="small")
    file = io.BytesIO()
    picture.savefig(file, format=figure.file.rpartition(".")[2], dpi=120)
    return file.getvalue()


def _grouped(rows: list[Row], columns: list[str]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        label = ", ".join(f"{name.rpartition('.')[2]} = {row.get(name)}" for name in columns)
        groups[label.replace("$", r"\$")].append(row)  # Matplotlib reads $ as mathematics
    return groups
