"""The `execution.*` settings. None of them changes a result."""

from typing import Literal, Self

from pydantic import Field, model_validator

from distmorph.base import Section


class ExecutionSettings(Section):
    executor: Literal["auto", "local", "ray"] = "auto"
    workers: int | None = Field(None, ge=1)
    ray_address: str | None = None
    max_restarts: int = Field(3, ge=0)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.executor == "local" and self.ray_address:
            raise ValueError("the local executor takes no ray_address")
        return self

    def uses_ray(self, replicas: int) -> bool:
        if self.executor == "auto":
            return replicas > 1 or self.ray_address is not None
        return self.executor == "ray"
