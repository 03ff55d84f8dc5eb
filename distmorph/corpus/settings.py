"""The `data.*` settings."""

import codecs
from typing import Annotated, Literal

from pydantic import Field, PositiveInt, field_validator

from distmorph.base import Section


class DataSettings(Section):
    inputs: list[str] = Field(default_factory=list)
    layout: Literal["auto", "words", "count-word", "word-count", "morfessor", "text", "conllu"] = (
        "auto"
    )
    columns: list[PositiveInt | str] = Field(default_factory=list, max_length=2)
    pos: list[str] = Field(default_factory=list)
    encoding: str | None = None
    case: Literal["keep", "fold", "fold-turkic"] = "keep"
    symbols: list[Annotated[str, Field(pattern=r"^\S+$")]] = Field(default_factory=list)
    phonemes: bool = False
    cut_vowel_signs: bool = False
    annotations: str | None = None
    annotation_weight: int | None = Field(None, ge=1, le=10_000)
    weighting: Literal["types", "log", "log2", "tokens"] = "types"
    min_count: int = Field(1, ge=1)
    most_words: int | None = Field(None, ge=1)
    sample: int | None = Field(None, ge=1)

    @field_validator("inputs", "pos", "columns", "symbols", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: object) -> object:
        return [given] if isinstance(given, str | int) else given

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            codecs.lookup(name or "utf-8")
            "".encode(name or "utf-8")
        except LookupError:
            raise ValueError("is not a known text encoding") from None
        return name
