"""What a run needs around it, and the runs of an experiment share."""

from contextlib import AbstractContextManager, ExitStack
from typing import Self

from distmorph.execution.pools import Executor, PoolMaker, executor
from distmorph.execution.spreading import spreading
from distmorph.formats.files.corpus import Spread
from distmorph.runs.inputs import Inputs
from distmorph.runs.settings import Settings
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
        return self.executor(inputs.settings.execution, inputs.demand(), self.stop.__bool__)

    def spread(self, settings: Settings) -> Spread:
        """The cluster stays joined from here on. An experiment's actors leave no CPU for this."""
        address = settings.execution.ray_address if self.executor is executor else None
        return self._open.enter_context(spreading(address))
