"""Draw a figure from the rows of a results table."""

import io
from collections import defaultdict
from typing import Any

from matplotlib import figure as canvas

from distmorph.report.settings import Figure
from distmorph.report.suffixes import draw_confusion, draw_shares

Record = dict[str, Any]


def draw(figure: Figure, rows: list[Record]) -> bytes | None:
    if figure.kind == "trace" and not figure.x:
        figure = figure.model_copy(update={"x": "sweep"})
    shown = [
        row
        for row in rows
        if all(row.get(axis) is not None for axis in (figure.x, figure.y) if axis)
    ]
    if not shown:
        return None
    if figure.kind == "suffixes":
        return render(draw_shares(shown, figure.y), figure.file)
    return render(
        draw_confusion(shown) if figure.kind == "confusion" else _lines(figure, shown), figure.file
    )


def render(picture: canvas.Figure, name: str) -> bytes:
    file = io.BytesIO()
    picture.savefig(file, format=name.rpartition(".")[2], dpi=120, bbox_inches="tight")
    return file.getvalue()


def _lines(figure: Figure, shown: list[Record]) -> canvas.Figure:
    """Points are joined in the order of the grid."""
    panels = _group(shown, [figure.panels] if figure.panels else [])
    picture = canvas.Figure(figsize=(5.5 * len(panels), 4.5), layout="constrained")
    all_axes = picture.subplots(1, len(panels), squeeze=False)[0]
    for axes, (title, own) in zip(all_axes, panels.items(), strict=True):
        for label, points in _group(own, figure.lines).items():
            xs, ys = ([point[column] for point in points] for column in (figure.x, figure.y))
            style = "-" if figure.kind == "trace" else "o" if isinstance(xs[0], str) else "o-"
            axes.plot(xs, ys, style, markersize=4, label=label)
        axes.set(title=title, xlabel=figure.x, ylabel=figure.y)
        if figure.x_scale == "log":
            axes.set_xscale("log")
        axes.grid(alpha=0.3)
        if figure.lines:
            axes.legend(fontsize="small")
    return picture


def _group(rows: list[Record], columns: list[str]) -> dict[str, list[Record]]:
    groups = defaultdict(list)
    for row in rows:
        label = ", ".join(f"{name.rpartition('.')[2]} = {row.get(name)}" for name in columns)
        groups[label.replace("$", r"\$")].append(row)  # Matplotlib reads $ as mathematics
    return groups
