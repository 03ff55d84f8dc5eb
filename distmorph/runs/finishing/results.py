"""Pool the chains into a model, and write what a finished run leaves."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import Arrays, log
from distmorph.evaluation.boundaries import boundary_f_score
from distmorph.models.abilities import is_pooled, join_exports
from distmorph.runs.finishing.decoding import write_segmentations
from distmorph.runs.finishing.faults import find_fault
from distmorph.runs.inputs import Inputs
from distmorph.runs.journal import Journal
from distmorph.runs.stopping import StopRequest
from distmorph.sampling.chains import Chains
from distmorph.sampling.diagnostics import diagnose
from distmorph.sampling.pool import Pool
from distmorph.sampling.replica import Tally
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.boundaries import Boundaries, apply_to_pieces, decode
from distmorph.segmentation.learning import learn_labels
from distmorph.segmentation.lexicon.weights import shipped_weights
from distmorph.segmentation.pooling.parts import count_parts
from distmorph.segmentation.pooling.probabilities import Spread, pool_votes
from distmorph.segmentation.trained import Pooling, Trained
from distmorph.storage.model_file import encode_model
from distmorph.storage.run_directory import MODEL, REPORT
from distmorph.storage.trace import cold_rows
from distmorph.words.packing import token_counts
from distmorph.words.strings import cuts_in


class Assessment(NamedTuple):
    diagnostics: dict[str, Any]
    scores: dict[str, Any]
    fault: str  # a warning, or else nothing
    score_on_labels: float | None  # of chains that have not seen them


def _add_up_votes(inputs: Inputs, tallies: list[list[Tally]]) -> Tally:
    votes, draws = np.zeros(len(inputs.training.words.symbols), np.uint32), 0
    for chain_votes, chain_draws in map(inputs.sampling_plan().join_tallies, tallies):
        votes += chain_votes
        draws += chain_draws
    return votes, draws


def _pooling_of(inputs: Inputs, tally: Tally, spread: Spread = starmap) -> Pooling | None:
    if inputs.given.pooling or not is_pooled(inputs.settings.model):
        return inputs.given.pooling
    (votes, draws), counts = tally, token_counts(inputs.word_list, inputs.training)
    return pool_votes(inputs.training.words, votes / draws, counts, spread=spread)


def pool_chains(
    inputs: Inputs,
    tallies: list[list[Tally]],
    exports: list[list[Arrays]],
    pooling: Pooling | None = None,
) -> Trained:
    """The model, from the tallies and exports of each chain's replicas."""
    model, training, given = inputs.settings.model, inputs.training, inputs.given
    votes, draws = _add_up_votes(inputs, tallies)
    trained = Trained(
        model=model,
        letters=replace(training.letters, reads_variants=True),
        alphabet=training.alphabet,
        known=training.strings,
        votes=votes,
        draws=draws,
        chains=[join_exports(model, parts) for parts in exports],
        annotations=given.annotations,
        pooling=pooling or _pooling_of(inputs, (votes, draws)),
        corrections=given.corrections,
        lexicon_weights=shipped_weights(),
    )
    if given.annotations and not inputs.labels:
        return learn_labels(Boundaries(trained._replace(annotations=None)), given.annotations)
    return trained


class ChainSoFar(NamedTuple):
    """One chain in the middle of a run, to be scored."""

    inputs: Inputs
    chains: Chains
    number: int
    sweep: int

    def probabilities(self, words: pa.Array) -> np.ndarray:
        letters, alphabet = self.inputs.training.letters, self.inputs.training.alphabet
        decoder = partial(self.chains.decode, self.number)
        of_pieces = partial(decode, alphabet=alphabet, decoder=decoder)
        spelled = letters.spell(words, alphabet)
        return spelled.spread(apply_to_pieces(self.inputs.settings.model, spelled.words, of_pieces))

    def trained(self) -> Trained:
        export = self.chains.export(self.number)
        return pool_chains(self.inputs, self.chains.tallies(self.sweep), [[export]])


def write_results(journal: Journal, inputs: Inputs, chains: Chains, stop: StopRequest) -> None:
    """The workers do the work that grows with the words, and the driver passes it on."""
    settings, directory, workers = inputs.settings, journal.directory, chains.pool
    tallies, exports = chains.tallies(journal.sweep, held=True), chains.exports(held=True)
    workers.drop_replicas()
    shared = workers.keep(_identity, inputs)  # sent once, for the calls below
    pooling = None
    if is_pooled(settings.model) and (parts := count_parts(len(inputs.training.strings))) > 1:
        log.info("Pooling the chains' votes, in %d parts.", parts)
        (tally,) = workers.map(_add_up_votes, [(shared, tallies)])
        pooling = _pooling_of(inputs, tally, spread=partial(_spread_until_stopped, workers, stop))
        del tally
    model = workers.keep(_analyser, shared, tallies, exports, pooling)
    kept = cold_rows(journal.trace.filter(pc.greater(journal.trace["sweep"], chains.plan.burn_in)))
    log_joints = kept["log_joint"].to_numpy().reshape(-1, settings.chains).T
    (assessment,) = workers.map(_assess, [(shared, model, tallies, log_joints, journal.sweep)])
    del tallies, exports, shared, pooling
    (data,) = workers.map(_encode, [(model,)])
    if directory.exists(REPORT):  # of fewer sweeps
        directory.remove_file(REPORT)
    directory.write(MODEL, data)
    del data
    write_segmentations(directory, inputs.word_list.words, model, workers, journal.sweep, stop)
    if assessment.fault:
        log.warning("%s", assessment.fault)
    for trial in journal.summary.get("tuning", {}).get("trials", []):
        if "annotation_weight" in trial and assessment.score_on_labels is not None:
            trial["score"] = assessment.score_on_labels
    journal.report("finished", diagnostics=assessment.diagnostics, scores=assessment.scores)


def _identity(inputs: Inputs) -> Inputs:
    return inputs


def _analyser(
    inputs: Inputs, tallies: list[list[Tally]], exports: list[list[Arrays]], pooling: Pooling | None
) -> Analyser:
    return Analyser(pool_chains(inputs, tallies, exports, pooling))


def _spread_until_stopped(
    workers: Pool, stop: StopRequest, function: Callable[..., np.ndarray], calls: Iterable[tuple]
) -> Iterator[np.ndarray]:
    for result in workers.map(function, calls):
        if stop:
            raise KeyboardInterrupt
        yield result


def _encode(model: Analyser) -> bytes:
    return encode_model(model.trained)


def _assess(
    inputs: Inputs, model: Analyser, tallies: list[list[Tally]], log_joints: np.ndarray, sweeps: int
) -> Assessment:
    plan, scores = inputs.sampling_plan(), {}
    cuts = [2 * votes > draws for votes, draws in map(plan.join_tallies, tallies)]
    diagnostics = diagnose(log_joints, cuts, plan.chains_by_target(sweeps))
    if inputs.gold:
        scores = {"metric": inputs.settings.metric, **inputs.gold.score_model(model)}
    fault = find_fault(inputs.training.words, cuts)
    return Assessment(diagnostics, scores, fault, _score_on_labels(inputs, model))


def _score_on_labels(inputs: Inputs, model: Analyser) -> float | None:
    """The boundary F-score of the chains' votes, unless the chains held the labels fixed."""
    annotations = inputs.given.annotations
    if not annotations or inputs.labels:
        return None
    found, wanted = model.votes(annotations.word) > 0.5, cuts_in(annotations.morphs)
    return boundary_f_score(found, wanted)
