"""The record that a run sends to whoever follows it."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    sweep: int
    sweeps: int
    temperature: float | None = None  # means over the chains; None until they have made a sweep
    log_joint: float | None = None
    seconds_left: float | None = None


Listener = Callable[[Progress], None]
