"""The few names that every layer shares."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator

from distmorph.credentials import redact

# Named NumPy arrays, or Arrow arrays for strings. Each becomes a column of an Arrow file.
Arrays = dict[str, Any]

log = logging.getLogger("distmorph")

Value = TypeVar("Value")
# One value for all chains, or a list whose values the chains take in turn.
ByChain = Annotated[
    list[Value],
    Field(min_length=1),
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given]),
]


class DistmorphError(Exception):
    """A problem that the user can put right. The message names the cause.

    Examples
    --------
    >>> try:
    ...     distmorph.train("wordfreq:en:100", model="unheard-of")
    ... except distmorph.DistmorphError as error:
    ...     print(str(error).partition(".")[0])
    There is no model 'unheard-of'
    """

    def __init__(self, message: str) -> None:
        super().__init__(redact(message))


class Section(BaseModel):
    """A branch of the settings tree."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_stray_booleans(cls, value: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        if isinstance(value, bool) and cls.model_fields[name].annotation is not bool:
            raise ValueError("is not a setting that is true or false")
        return value


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The leaves of a tree of settings, by their dotted keys."""
    leaves: dict[str, Any] = {}
    for key, value in tree.items():
        if isinstance(value, Mapping):
            leaves |= flatten(value, f"{prefix}{key}.")
        else:
            leaves[f"{prefix}{key}"] = value
    return leaves


def in_group(group: str, arrays: Arrays) -> Arrays:
    """The same arrays, with `group.` before each name."""
    return {f"{group}.{name}": array for name, array in arrays.items()}


def group_of(arrays: Arrays, group: str) -> Arrays:
    """The inverse of `in_group`."""
    return {k.removeprefix(f"{group}."): v for k, v in arrays.items() if k.startswith(f"{group}.")}


def usable_cores() -> int:
    """The cores that we may use: in a container or a batch job, fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "distmorph")
