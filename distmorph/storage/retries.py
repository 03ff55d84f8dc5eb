"""Outlast an object store's passing faults."""

import random
import re
import time
from collections.abc import Callable
from typing import TypeVar

from pyarrow import ArrowException

from distmorph.base import log
from distmorph.formats.files.locations import is_busy, reason_of

Result = TypeVar("Result")

SECONDS_OF_PATIENCE = 600.0
FIRST_PAUSE, LONGEST_PAUSE = 0.5, 20.0
UNREACHABLE = re.compile(
    r"NETWORK_CONNECTION|curlCode|REQUEST_TIMEOUT|[Cc]onnection|[Tt]imed? ?out"
)


def with_retries(attempt: Callable[[], Result], what: str, was_reached: bool) -> Result:
    """A store that says it is busy is waited for. One that is silent, only if it `was_reached`."""
    deadline, pause = time.monotonic() + SECONDS_OF_PATIENCE, FIRST_PAUSE
    while True:
        try:
            return attempt()
        except (OSError, ArrowException) as error:
            is_passing = is_busy(error) or (was_reached and UNREACHABLE.search(str(error)))
            if not is_passing or time.monotonic() > deadline:
                raise
            if pause == FIRST_PAUSE:
                message = "Cannot %s: %s. Trying again for up to %.0f minutes."
                log.warning(message, what, reason_of(error), SECONDS_OF_PATIENCE / 60)
        time.sleep(pause * random.uniform(0.5, 1))
        pause = min(2 * pause, LONGEST_PAUSE)
