"""Plain tables and cut words, for the terminal."""

import unicodedata
from typing import Any


def join_morphs(morphs: list[str]) -> str:
    """A morph that starts with a mark, such as a vowel sign, gets a circle to carry it."""
    from distmorph.words.letters import DOTTED_CIRCLE

    return "·".join(DOTTED_CIRCLE + x if _starts_with_mark(x) else x for x in morphs)


def _starts_with_mark(morph: str) -> bool:
    return bool(morph) and unicodedata.category(morph[0]).startswith("M")


def print_table(rows: list[dict[str, Any]]) -> None:
    names = list(dict.fromkeys(name for row in rows for name in row))
    cells = [names, *([_format_cell(row.get(name)) for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        )


def _format_cell(value: Any) -> str:
    if isinstance(value, list):
        return " to ".join(map(_format_cell, value))
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4f}"
    return "-" if value is None else str(value)
