"""Hold back the warnings of some work, to show them later, in order, or in another process."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from distmorph.base import log

Message = tuple[int, str]  # its level and its text

# For the `extra` of a call to `log`.
AT_ONCE = {"is_urgent": True}  # never held back
AT_THE_END = {"is_closing": True}  # a command prints it as its last line

_recorded = ContextVar[list[Message] | None]("recorded", default=None)


@contextmanager
def recording() -> Iterator[list[Message]]:
    """Collects what this thread logs, instead of showing it."""
    messages: list[Message] = []
    token = _recorded.set(messages)
    try:
        yield messages
    finally:
        _recorded.reset(token)


def replay(messages: Iterable[Message]) -> None:
    for level, text in messages:
        log.log(level, "%s", text)


def _show_or_record(entry: logging.LogRecord) -> bool:
    messages = _recorded.get()
    if messages is None or getattr(entry, "is_urgent", False):
        return True
    messages.append((entry.levelno, entry.getMessage()))
    return False


log.addFilter(_show_or_record)
