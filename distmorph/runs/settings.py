"""The settings tree, which is the same in YAML, `--set` and Python."""

from pydantic import Field, SerializeAsAny

from distmorph.base import Section
from distmorph.corpus.settings import DataSettings
from distmorph.execution.settings import ExecutionSettings
from distmorph.models.protocol import Model
from distmorph.sampling.schedule import Schedule
from distmorph.tracking.settings import TrackingSettings


class ConsensusSettings(Section):
    burn_in: float = Field(0.8, ge=0, lt=1)


class CheckpointSettings(Section):
    every_seconds: float = Field(30.0, ge=0)


class Settings(Section):
    model: SerializeAsAny[Model]
    chains: int = Field(4, ge=1, le=10_000)
    sweeps: int = Field(150, ge=1)
    seed: int = Field(0, ge=0)
    gold: str | None = None
    data: DataSettings = DataSettings()
    schedule: Schedule = Schedule()
    consensus: ConsensusSettings = ConsensusSettings()
    checkpoint: CheckpointSettings = CheckpointSettings()
    execution: ExecutionSettings = ExecutionSettings()
    tracking: TrackingSettings = TrackingSettings()

    def burn_in_sweeps(self) -> int:
        return int(self.consensus.burn_in * (self.schedule.length or self.sweeps))
