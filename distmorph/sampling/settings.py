"""The `tempering.*` and `sharding.*` settings."""

from pydantic import Field

from distmorph.base import Section


class TemperingSettings(Section):
    rungs: int = Field(1, ge=1, le=100)
    max_temperature: float | None = Field(None, gt=1, le=100)
    warm_up: float = Field(0.7, ge=0, lt=1)


class ShardingSettings(Section):
    exchanges: int = Field(2, ge=1, le=1000)
