"""The sampling loop: advance the chains in blocks, score them, and checkpoint."""

import shlex
import signal
import time
from contextlib import suppress
from functools import partial

from distmorph.base import DistmorphError, log
from distmorph.execution.pools import open_pool
from distmorph.models.segmenter import decode, over_pieces
from distmorph.runs.inputs import Inputs
from distmorph.runs.journal import Journal
from distmorph.runs.results import write_results
from distmorph.runs.stopping import Interrupted, StopRequest
from distmorph.sampling.chains import Chains
from distmorph.storage.checkpoints import newest_checkpoint
from distmorph.storage.run_directory import RunDirectory
from distmorph.tracking.mirror import mirrored
from distmorph.tracking.progress import Listener, Progress

# Long enough to hide a round trip to the actors, short enough for Ctrl-C to feel prompt.
SECONDS_A_BLOCK = 1.5


class Driver:
    def __init__(self, directory: RunDirectory, inputs: Inputs, listener: Listener | None) -> None:
        self.directory, self.inputs, self.listener = directory, inputs, listener
        self.settings = inputs.settings
        self.journal = Journal(directory, self.settings.sweeps)
        self.stop = StopRequest()

    def run(self) -> None:
        """Go from the newest checkpoint, or from the start, to the results."""
        saved = self._rewind()
        self.journal.report("running")
        self.directory.write_config(self.settings.model_dump(mode="json"))
        with self.stop, mirrored(self.directory, self.settings.tracking.uri or ""):
            try:
                self._tell(Progress(self.journal.sweep, self.settings.sweeps))
                with open_pool(self.settings.execution, self.settings.chains) as pool:
                    chains = Chains(self.inputs.sampling_plan(), pool)
                    chains.start(saved)
                    saved.clear()
                    self._sample(chains)
                    tallies, exports = chains.tallies(), chains.exports()
                write_results(self.journal, self.inputs, tallies, exports)
            except BaseException as error:
                raise self._ended_by(error) from error.__cause__

    def _rewind(self) -> dict:
        checkpoint = newest_checkpoint(self.directory)
        self.journal.return_to(checkpoint)
        return checkpoint.replicas if checkpoint else {}

    def _sample(self, chains: Chains) -> None:
        journal, total = self.journal, self.settings.sweeps
        began, first, block = time.monotonic(), journal.sweep, 1
        journal.saved_at = began
        while journal.sweep < total:
            if self.stop:
                self._save(chains)
                raise KeyboardInterrupt
            seconds_a_sweep = self._advance(chains, min(journal.sweep + block, total))
            every = self.settings.checkpoint.every_seconds
            block = max(1, int(min(SECONDS_A_BLOCK, every) / seconds_a_sweep))
            if time.monotonic() >= journal.saved_at + every:
                self._save(chains)
            left = (time.monotonic() - began) / (journal.sweep - first) * (total - journal.sweep)
            means = journal.mean("temperature"), journal.mean("log_joint")
            self._tell(Progress(journal.sweep, total, *means, left))
        self._save(chains)

    def _advance(self, chains: Chains, target: int) -> float:
        """Run to `target`, or to the next sweep that is scored. Returns the seconds a sweep."""
        done, every = self.journal.sweep, self.settings.tracking.score_every
        if self.inputs.gold:
            target = min(target, (done // every + 1) * every)
        began = time.perf_counter()
        rows = chains.advance(done, target)
        seconds = time.perf_counter() - began
        if self.inputs.gold and target % every == 0:
            for row in rows:
                if row["sweep"] == target:
                    row |= self._score(chains, int(row["chain"]))
        self.journal.add(rows, seconds)
        return seconds / (target - done)

    def _score(self, chains: Chains, chain: int) -> dict[str, float]:
        assert self.inputs.gold is not None
        alphabet = self.inputs.training.alphabet
        decoded = partial(decode, alphabet=alphabet, decoder=partial(chains.decode, chain))
        return self.inputs.gold.score(
            lambda words: over_pieces(self.settings.model, words, decoded)
        )

    def _save(self, chains: Chains) -> None:
        if self.journal.sweep > self.journal.saved_sweep:
            self.journal.save(chains.save())

    def _tell(self, progress: Progress) -> None:
        try:
            if self.listener:
                self.listener(progress)
        except Exception as error:
            self.listener = None
            log.warning("Progress is no longer shown: %r.", error)

    def _ended_by(self, error: BaseException) -> BaseException:
        """Record why the run stopped short, and say how to go on."""
        # A signal to the whole process group also kills Ray, whose errors then mean nothing.
        interrupted = isinstance(error, KeyboardInterrupt) or bool(self.stop)
        with suppress(DistmorphError):
            self.journal.report("interrupted" if interrupted else "failed")
        advice = (
            f"`distmorph resume {shlex.quote(str(self.directory))}` "
            f"continues from sweep {self.journal.saved_sweep}."
        )
        if interrupted:
            return Interrupted(f"Interrupted. {advice}", self.stop.signal_number or signal.SIGINT)
        return DistmorphError(f"{error} {advice}") if isinstance(error, DistmorphError) else error
