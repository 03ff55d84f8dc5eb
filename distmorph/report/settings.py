"""A figure that an experiment's config asks for."""

from typing import Any, Literal

from pydantic import Field

from distmorph.base import Section


class Figure(Section):
    """Its fields name columns of the results table."""

    file: str = Field(pattern=r"^[\w.-]+\.(png|svg|pdf)$")
    x: str
    y: str
    lines: list[str] = []  # a line for each combination of their values
    panels: str | None = None
    where: dict[str, Any] = {}
    x_scale: Literal["linear", "log"] = "linear"

    def columns(self) -> list[str]:
        return [self.x, self.y, *self.lines, *self.where, *([self.panels] if self.panels else [])]
