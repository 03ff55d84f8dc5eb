"""Work on the many files of a corpus with Ray Data, one task a file."""

import logging
import pickle
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import ray.data

from distmorph.base import DistmorphError, log
from distmorph.execution.messages import Message, recording, replay

BYTES_IN_FLIGHT = 200 * 10**6  # of results that wait for the driver


def spread_files(
    function: Callable[[Any], Any], files: Sequence[Any]
) -> Iterator[Callable[[], Any]]:
    """A `Spread`. Ray runs a task again if its worker dies.

    What fails on a worker is tried on the driver, which may have the only disk or credentials.
    """
    context = ray.data.DataContext.get_current().copy()
    context.execution_options.preserve_order = True
    limits = context.execution_options.resource_limits
    context.execution_options.resource_limits = limits.copy(object_store_memory=BYTES_IN_FLIGHT)
    context.enable_progress_bars = context.print_on_execution_start = False
    logging.getLogger("ray.data").setLevel(logging.ERROR)
    rows = [{"file": pickle.dumps(file)} for file in files]
    with ray.data.DataContext.current(context):
        work = ray.data.from_items(rows, override_num_blocks=len(rows)).map(
            partial(_work, function), num_cpus=1
        )
    batches = work.iter_batches(batch_size=1, batch_format="pyarrow", prefetch_batches=0)
    fallback = _Fallback(function)
    for file, batch in zip(files, batches, strict=True):
        outcome = pickle.loads(batch["outcome"][0].as_py())
        yield partial(_replay, *outcome) if outcome else partial(fallback, file)


def _work(function: Callable[[Any], Any], row: dict[str, bytes]) -> dict[str, bytes]:
    with recording() as messages:
        try:
            return {"outcome": pickle.dumps((function(pickle.loads(row["file"])), messages))}
        except DistmorphError:
            return {"outcome": pickle.dumps(None)}


def _replay(result: Any, messages: list[Message]) -> Any:
    replay(messages)
    return result


class _Fallback:
    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function, self.has_warned = function, False

    def __call__(self, file: Any) -> Any:
        result = self.function(file)
        if not self.has_warned:
            self.has_warned = True
            log.warning(
                "The workers cannot reach some files, so the driver does those alone. Put them on "
                "a shared disk, or in an object store for which the workers have credentials."
            )
        return result
