"""Let a thread that reads a long file, or waits for a store, be told to give up."""

import threading
from concurrent.futures import CancelledError

_of_this_thread = threading.local()
_NEVER = threading.Event()


def cancel_on(event: threading.Event) -> None:
    """From now on, this thread's reading ends once the event is set."""
    _of_this_thread.event = event


def pause_unless_cancelled(seconds: float = 0) -> None:
    if getattr(_of_this_thread, "event", _NEVER).wait(seconds):
        raise CancelledError
