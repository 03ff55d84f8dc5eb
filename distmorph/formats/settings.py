"""The `data.*` settings. Those here say which files are read, and how."""

from pydantic import Field, PositiveInt, field_validator

from distmorph.formats.files.encodings import is_codec
from distmorph.words.settings import WordSettings


class DataSettings(WordSettings):
    inputs: list[str] = Field(default_factory=list)
    layout: str = "auto"
    columns: list[PositiveInt | str] = Field(default_factory=list, max_length=2)
    pos: list[str] = Field(default_factory=list)
    encoding: str | None = None
    annotations: str | None = None
    annotation_weight: int | None = Field(None, ge=1, le=10_000)

    @field_validator("inputs", "pos", "columns", "symbols", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: object) -> object:
        return [given] if isinstance(given, str | int) else given

    @field_validator("layout")
    @classmethod
    def _is_a_layout(cls, name: str) -> str:
        if name == "auto":
            return name
        from distmorph.formats.registry import LAYOUTS  # the formats import this module

        if name not in LAYOUTS:
            raise ValueError(f"should be auto, or one of {', '.join(LAYOUTS)}")
        return name

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        if name and not is_codec(name):
            raise ValueError("is not a known text encoding")
        return name
