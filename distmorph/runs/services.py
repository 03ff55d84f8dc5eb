"""What a run needs around it, and the runs of an experiment share."""

from contextlib import AbstractContextManager, ExitStack
from typing import Self

from distmorph.execution.pools import Demand, Executor, PoolMaker, executor
from distmorph.runs.inputs import Inputs
from distmorph.runs.stopping import StopRequest
from distmorph.tracking.mirror import open_mirror
from distmorph.tracking.progress import Listener


class Services:
    def __init__(self, listener: Listener | None = None) -> None:
        self.listener, self.stop = listener, StopRequest()
        self.executor: Executor = executor

    def __enter__(self) -> Self:
        self._open = ExitStack()
        self._open.enter_context(self.stop)
        self.mirror = self._open.enter_context(open_mirror())
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def pools(self, inputs: Inputs) -> AbstractContextManager[PoolMaker]:
        settings = inputs.settings
        size = inputs.sampling_plan().bytes_a_replica()
        return self.executor(
            settings.execution, Demand(settings.replicas, size, settings.model.can_thread)
        )
