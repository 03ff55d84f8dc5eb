"""Train with no run directory, checkpoints or tracking. The model is that of a stored run."""

from collections.abc import Iterable, Mapping
from itertools import islice

from distmorph.base import DistmorphError
from distmorph.execution.memory import require_memory
from distmorph.formats.corpora.counting import tally_text
from distmorph.formats.settings import DataSettings
from distmorph.runs.compiling import compile_aside
from distmorph.runs.convergence import is_done, next_stop
from distmorph.runs.finishing.results import pool_chains
from distmorph.runs.inputs import Inputs, read_inputs
from distmorph.runs.journal import Trace
from distmorph.runs.services import Services
from distmorph.runs.settings import Settings
from distmorph.runs.trials.annotations import fit_to_pinned_labels
from distmorph.runs.trials.rungs import choose_rungs
from distmorph.sampling.chains import Chains
from distmorph.sampling.kinds import chains_for
from distmorph.segmentation.trained import Trained
from distmorph.words.strings import require_texts

TEXTS_A_BLOCK = 10_000
REDRAWS_A_BLOCK = 500_000  # between two chances for Ctrl-C


def words_of(data: object, settings: DataSettings) -> Iterable[str]:
    """Words and their counts stay as they are. If any string is no lone word, all are texts."""
    if isinstance(data, Mapping):
        return data
    if isinstance(data, str) and len(data.split()) < 2:
        raise DistmorphError(
            f"Expected words or texts, not {data!r}. For a file or a built-in list, use `train`."
        )
    items = require_texts([data] if isinstance(data, str) else data)
    if all(item.split() == [item] for item in items):
        return items
    return count_words(items, settings)


def count_words(texts: Iterable[str], settings: DataSettings) -> dict[str, int]:
    rest = iter(texts)
    batches = iter(lambda: list(islice(rest, TEXTS_A_BLOCK)), [])
    words, counts, _ = tally_text(map("\n".join, batches), settings).words.total()
    return dict(zip(words.to_pylist(), counts.tolist(), strict=True))


def train_in_memory(settings: Settings, words: Iterable[str]) -> Trained:
    if settings.data.inputs or settings.gold or settings.tuning.is_on:
        raise DistmorphError("data.inputs, gold and tuning need a run directory: use `train`.")
    compile_aside(settings.model)
    inputs = read_inputs(settings, words)
    require_memory(settings.execution, inputs.resources())
    with Services() as services:
        if settings.tempering.rungs == "auto":
            with services.pools(inputs) as open_pool:
                inputs = choose_rungs(inputs, open_pool)
        if inputs.labels:
            with services.pools(inputs) as open_pool:
                inputs, _ = fit_to_pinned_labels(inputs, open_pool, services.stop)
        with services.pools(inputs) as open_pool, open_pool() as pool:
            chains = chains_for(inputs.sampling_plan(), pool)
            chains.start({}, {})
            sweeps = _sample(inputs, chains)
            return pool_chains(inputs, chains.tallies(sweeps), chains.exports())


def _sample(inputs: Inputs, chains: Chains) -> int:
    """Returns the number of sweeps that were made."""
    trace, total = Trace(), inputs.settings.planned_sweeps
    block = max(REDRAWS_A_BLOCK // len(inputs.training.strings), 1)
    while trace.sweep < total and not is_done(inputs, trace, chains):
        target = next_stop(inputs, trace.sweep, min(trace.sweep + block, total))
        trace.extend(chains.advance(trace.sweep, target))
    return trace.sweep
