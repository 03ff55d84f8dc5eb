"""Carry a worker's warnings to the driver, which shows them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from distmorph.base import log

Message = tuple[int, str]  # its level and its text


@contextmanager
def recording() -> Iterator[list[Message]]:
    messages: list[Message] = []

    def record(entry: logging.LogRecord) -> bool:
        messages.append((entry.levelno, entry.getMessage()))
        return False

    log.setLevel(logging.INFO)
    log.addFilter(record)
    try:
        yield messages
    finally:
        log.removeFilter(record)


def replay(messages: list[Message]) -> None:
    for level, text in messages:
        log.log(level, "%s", text)
