"""What a run needs around it, and the runs of an experiment share."""

import threading
from contextlib import AbstractContextManager, ExitStack
from typing import Any, Self

from distmorph.execution.pools import Executor, PoolMaker, executor
from distmorph.execution.spreading import spreading
from distmorph.runs.inputs import Inputs, read_input_files
from distmorph.runs.settings import Settings
from distmorph.runs.stopping import StopRequest
from distmorph.tracking.mirror import open_mirror
from distmorph.tracking.progress import Listener
from distmorph.words.word_list import WordList

APPLIED_AFTER_READING = {"weighting", "min_count", "most_words", "sample", "annotation_weight"}


class Services:
    def __init__(self, listener: Listener | None = None) -> None:
        self.listener, self.stop = listener, StopRequest()
        self.shared_executor: Executor | None = None  # an experiment's
        self._reading = threading.Lock()
        self._last_read: tuple[dict[str, Any], WordList] | None = None

    def __enter__(self) -> Self:
        self._open = ExitStack()
        self._open.enter_context(self.stop)
        self.mirror = self._open.enter_context(open_mirror())
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def pools(self, inputs: Inputs) -> AbstractContextManager[PoolMaker]:
        chosen = self.shared_executor or executor
        return chosen(inputs.settings.execution, inputs.demand(), self.stop.__bool__)

    def read_files(self, settings: Settings) -> WordList:
        """The runs of a grid mostly read the same words, so the last ones are kept."""
        request = settings.data.model_dump(exclude=APPLIED_AFTER_READING)
        with self._reading:
            if self._last_read is None or self._last_read[0] != request:
                self._last_read = request, self._read_anew(settings)
            return self._last_read[1]

    def _read_anew(self, settings: Settings) -> WordList:
        """A cluster stays joined from here on. An experiment's actors leave it no CPU to read."""
        address = None if self.shared_executor else settings.execution.ray_address
        spread = self._open.enter_context(spreading(address))
        return read_input_files(settings, spread)
