"""The settings tree, which is the same in YAML, `--set` and Python."""

from typing import Any, Self

from pydantic import Field, SerializeAsAny, model_validator

from distmorph.base import Section, flattened, redacted
from distmorph.corpus.settings import DataSettings
from distmorph.execution.settings import ExecutionSettings
from distmorph.models.protocol import Model
from distmorph.sampling.schedule import Schedule
from distmorph.sampling.settings import ShardingSettings, TemperingSettings
from distmorph.tracking.settings import TrackingSettings


class ConsensusSettings(Section):
    burn_in: float = Field(0.8, ge=0, lt=1)


class CheckpointSettings(Section):
    every_seconds: float = Field(30.0, ge=0)


class Settings(Section):
    model: SerializeAsAny[Model]
    chains: int = Field(4, ge=1, le=10_000)
    shards: int = Field(1, ge=1, le=10_000)
    sweeps: int = Field(150, ge=1)
    seed: int = Field(0, ge=0)
    gold: str | None = None
    data: DataSettings = DataSettings()
    schedule: Schedule = Schedule()
    tempering: TemperingSettings = TemperingSettings()
    sharding: ShardingSettings = ShardingSettings()
    consensus: ConsensusSettings = ConsensusSettings()
    checkpoint: CheckpointSettings = CheckpointSettings()
    execution: ExecutionSettings = ExecutionSettings()
    tracking: TrackingSettings = TrackingSettings()

    @model_validator(mode="after")
    def _can_work_together(self) -> Self:
        tempered, sharded = self.tempering.rungs > 1, self.shards > 1
        if tempered and sharded:
            raise ValueError(
                "tempering.rungs needs exact sweeps, and those of shards are approximate"
            )
        if tempered and not self.model.can_temper:
            raise ValueError(
                f"tempering.rungs: {self.model.name} has no joint distribution to temper"
            )
        if sharded and not self.model.can_shard:
            raise ValueError(f"shards: {self.model.name} cannot be sharded")
        if tempered and self.tempering.warm_up > self.consensus.burn_in:
            raise ValueError("tempering.warm_up must not be above consensus.burn_in")
        return self

    @property
    def replicas(self) -> int:
        return self.chains * self.shards * self.tempering.rungs

    def sweeps_in(self, share: float) -> int:
        return int(share * (self.schedule.length or self.sweeps))

    def identity(self) -> dict[str, Any]:
        """The settings that make a run what it is. The others may change when it is resumed."""
        fixed = self.model_dump(exclude={"sweeps", "execution", "tracking", "checkpoint"})
        return flattened(fixed)

    def public(self) -> dict[str, Any]:
        """The tree as it is stored, with no credentials."""
        tree = self.model_dump(mode="json")
        tree["data"]["inputs"] = [redacted(source) for source in self.data.inputs]
        tree["gold"] = self.gold and redacted(self.gold)
        tree["tracking"]["uri"] = self.tracking.uri and redacted(self.tracking.uri)
        return tree
