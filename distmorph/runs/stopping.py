"""Turn Ctrl-C and SIGTERM into a request to stop at the next checkpoint."""

import os
import signal
import threading
import time
from types import FrameType
from typing import Any, Self


class Interrupted(KeyboardInterrupt):
    def __init__(self, message: str, signal_number: int) -> None:
        super().__init__(message)
        self.exit_status = 128 + signal_number


class StopRequest:
    def __init__(self) -> None:
        self.signal_number = 0
        self._first_at = 0.0
        self._handlers: dict[int, Any] = {}

    def __bool__(self) -> bool:
        return self.signal_number != 0

    def __enter__(self) -> Self:
        return self

    def listen(self) -> None:
        """Until this is called there is no work to keep, and the signals act as they did."""
        if not self._handlers and threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                self._handlers[number] = signal.signal(number, self._receive)

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)

    def _receive(self, number: int, _: FrameType | None) -> None:
        if not self:
            self.signal_number, self._first_at = number, time.monotonic()
            os.write(2, b"\nStopping at a checkpoint. Press Ctrl-C again to stop at once.\n")
        elif number == signal.SIGINT and time.monotonic() > self._first_at + 0.5:
            raise KeyboardInterrupt  # any sooner, it is one signal that a wrapper passed on as well
