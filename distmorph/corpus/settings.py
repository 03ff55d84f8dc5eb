"""The `data.*` settings."""

import codecs
from typing import Literal

from pydantic import Field, field_validator

from distmorph.base import Section


class DataSettings(Section):
    inputs: list[str] = Field(default_factory=list)
    layout: Literal["auto", "words", "count-word", "word-count", "morfessor", "text", "conllu"] = (
        "auto"
    )
    pos: list[str] = Field(default_factory=list)
    encoding: str | None = None
    weighting: Literal["types", "log", "log2", "tokens"] = "types"
    min_count: int = Field(1, ge=1)
    sample: int | None = Field(None, ge=1)

    @field_validator("inputs", "pos", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: object) -> object:
        return [given] if isinstance(given, str) else given

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            codecs.lookup(name or "utf-8")
            "".encode(name or "utf-8")
        except LookupError:
            raise ValueError("is not a known text encoding") from None
        return name
