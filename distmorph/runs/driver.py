"""The sampling loop: advance the chains in blocks, score them, and checkpoint."""

import shlex
import signal
import time

from distmorph.base import DistmorphError, log
from distmorph.execution.restarts import with_restarts
from distmorph.runs.convergence import is_done, next_stop
from distmorph.runs.finishing.results import ChainSoFar, write_results
from distmorph.runs.inputs import Inputs
from distmorph.runs.journal import Journal
from distmorph.runs.services import Services
from distmorph.runs.stopping import Interrupted
from distmorph.sampling.chains import Chains
from distmorph.sampling.kinds import chains_for
from distmorph.sampling.pool import Pool
from distmorph.storage.checkpoints import newest_checkpoint
from distmorph.storage.run_directory import RunDirectory
from distmorph.tracking.progress import Progress

# Long enough to hide a round trip to the actors, short enough for Ctrl-C to feel prompt.
SECONDS_A_BLOCK = 1.5


class Driver:
    def __init__(self, directory: RunDirectory, inputs: Inputs, services: Services) -> None:
        self.directory, self.inputs, self.services = directory, inputs, services
        self.settings, self.plan = inputs.settings, inputs.sampling_plan()
        self.journal = Journal(directory, self.settings.planned_sweeps)
        self.stop, self.listener = services.stop, services.listener

    def run(self) -> None:
        """Go from the newest checkpoint, or from the start, to the results."""
        self._rewind()
        self.journal.report("running")
        self.directory.write_config(self.settings.as_stored())
        self.services.mirror.follow(self.directory, self.settings.tracking.uri)
        try:
            self._notify_listener(Progress(self.journal.sweep, self.settings.planned_sweeps))
            with self.services.pools(self.inputs) as open_pool:
                most = self.settings.execution.max_restarts
                with_restarts(open_pool, self._work, most, self._go_back)
        except BaseException as error:
            raise self._explain_ending(error) from error.__cause__

    def _rewind(self) -> None:
        self.checkpoint = newest_checkpoint(self.directory)
        self.journal.return_to(self.checkpoint)

    def _work(self, pool: Pool) -> None:
        chains = self._sample(self._start(pool))
        self.journal.summary |= chains.summary()
        write_results(self.journal, self.inputs, chains, self.stop)

    def _go_back(self) -> str:
        """All replicas go back together, since they exchange counts and temperatures."""
        if self.stop:
            raise KeyboardInterrupt
        self.journal.summary["restarts"] += 1
        self._rewind()
        return f"Going back to sweep {self.journal.sweep}"

    def _start(self, pool: Pool) -> Chains:
        chains, checkpoint = chains_for(self.plan, pool), self.checkpoint
        if checkpoint:
            chains.start(checkpoint.replicas, checkpoint.driver["chains"])
        else:
            chains.start({}, {})
        self.checkpoint = None  # as large as the replicas themselves
        self.journal.summary["workers"] = pool.workers()
        self.journal.try_report("running")
        return chains

    def _sample(self, chains: Chains) -> Chains:
        journal, total = self.journal, self.settings.planned_sweeps
        began, first, block = time.monotonic(), journal.sweep, 1
        journal.saved_at = began
        while journal.sweep < total and not is_done(self.inputs, journal, chains):
            if self.stop:
                self._save(chains)
                raise KeyboardInterrupt
            if chains.pool.can_grow():
                self._save(chains)
                self._rewind()
                chains = self._start(chains.pool)
                log.info("Going on with %d workers.", len(chains.pool.workers()))
            seconds_a_sweep = self._advance(chains, min(journal.sweep + block, total))
            every = self.settings.checkpoint.every_seconds
            block = max(1, int(min(SECONDS_A_BLOCK, every) / seconds_a_sweep))
            if time.monotonic() >= journal.saved_at + every:
                self._save(chains)
            left = (time.monotonic() - began) / (journal.sweep - first) * (total - journal.sweep)
            means = journal.mean("temperature"), journal.mean("log_joint")
            self._notify_listener(Progress(journal.sweep, total, *means, left))
        journal.try_report("running")
        self.services.mirror.update_now()  # it sends the traces while the chains are pooled
        self._save(chains)
        return chains

    def _advance(self, chains: Chains, target: int) -> float:
        """Run to `target`, or to a sweep that is scored or may be the last. Gives its pace."""
        done, every = self.journal.sweep, self.settings.tracking.score_every
        if self.inputs.gold:
            target = min(target, (done // every + 1) * every)
        target = next_stop(self.inputs, done, target)
        began = time.perf_counter()
        rows = chains.advance(done, target)
        seconds = time.perf_counter() - began
        if self.inputs.gold and target % every == 0:
            for row in rows:
                if row["sweep"] == target and row.get("rung", 0) == 0:
                    row |= self.inputs.gold.score_chain(
                        ChainSoFar(self.inputs, chains, int(row["chain"]), target)
                    )
        self.journal.add(rows, seconds)
        return seconds / (target - done)

    def _save(self, chains: Chains) -> None:
        if self.journal.sweep > self.journal.saved_sweep:
            self.journal.save(chains.save(), chains.remember())

    def _notify_listener(self, progress: Progress) -> None:
        try:
            if self.listener:
                self.listener(progress)
        except Exception as error:
            self.listener = None
            log.warning("Progress is no longer shown: %r.", error)

    def _explain_ending(self, error: BaseException) -> BaseException:
        """Record why the run stopped short, and say how to go on."""
        # A signal to the whole process group also kills Ray, whose errors then mean nothing.
        interrupted = isinstance(error, KeyboardInterrupt) or bool(self.stop)
        self.journal.try_report("interrupted" if interrupted else "failed")
        advice = (
            f"`distmorph resume {shlex.quote(str(self.directory))}` "
            f"continues from sweep {self.journal.saved_sweep}."
        )
        if interrupted:
            return Interrupted(f"Interrupted. {advice}", self.stop.signal_number or signal.SIGINT)
        return DistmorphError(f"{error} {advice}") if isinstance(error, DistmorphError) else error
