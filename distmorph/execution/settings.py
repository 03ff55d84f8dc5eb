"""The `execution.*` settings. None of them changes a result."""

import sys
from typing import Literal, Self

from pydantic import Field, model_validator

from distmorph.base import Section, usable_cores


class ExecutionSettings(Section):
    executor: Literal["auto", "local", "ray"] = "auto"
    workers: int | None = Field(None, ge=1)
    ray_address: str | None = None
    max_restarts: int = Field(3, ge=0)
    wait_seconds: float = Field(3600.0, gt=0)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.executor == "local" and self.ray_address:
            raise ValueError("the local executor takes no ray_address")
        return self

    @property
    def is_on_cluster(self) -> bool:
        return self.ray_address not in (None, "local")

    def uses_ray(self, replicas: int, can_thread: bool) -> bool:
        """`auto` spares the seconds that Ray takes to start, wherever threads do as well."""
        if self.executor != "auto":
            return self.executor == "ray"
        is_started = "ray" in sys.modules and sys.modules["ray"].is_initialized()
        return self.ray_address is not None or (replicas > 1 and (is_started or not can_thread))

    def threads(self, replicas: int, can_thread: bool) -> int:
        return min(self.workers or usable_cores(), replicas) if can_thread else 1
