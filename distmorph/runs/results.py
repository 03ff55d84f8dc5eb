"""Pool the chains into a model, and write what a finished run leaves."""

from functools import partial, reduce
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.analysis.analyser import Analyser
from distmorph.analysis.boundaries import Boundaries, apply_to_pieces, decode
from distmorph.analysis.columns import segmentation_lines
from distmorph.analysis.inflection import analyser_of
from distmorph.analysis.labels.teaching import teach
from distmorph.analysis.pooling.verdicts import pool_votes
from distmorph.analysis.trained import Trained
from distmorph.base import Arrays
from distmorph.runs.inputs import Inputs
from distmorph.runs.journal import Journal
from distmorph.sampling.chains import Chains
from distmorph.sampling.diagnostics import diagnose
from distmorph.sampling.replica import Tally
from distmorph.storage.model_file import encode_model
from distmorph.storage.run_directory import MODEL, REPORT, SEGMENTATIONS, RunDirectory
from distmorph.storage.trace import cold_rows
from distmorph.words.packing import token_counts


def pool_chains(inputs: Inputs, tallies: list[Tally], exports: list[Arrays]) -> Trained:
    model, training, given = inputs.settings.model, inputs.training, inputs.given
    votes = reduce(np.add, (own for own, _ in tallies))
    draws = sum(own for _, own in tallies)
    pooled = {}
    if model.pools_similar_gaps() and not given.tagger:
        pooled = pool_votes(training.words, votes / draws, token_counts(inputs.word_list, training))
    trained = Trained(
        model=model,
        letters=training.letters,
        alphabet=training.alphabet,
        known=training.strings,
        votes=votes,
        draws=draws,
        chains=exports,
        annotations=given.annotations,
        tagger=given.tagger,
        pooled=pooled,
        corrections=given.corrections,
    )
    if given.annotations and not inputs.labels:
        return teach(Boundaries(trained._replace(annotations=None)), given.annotations)
    return trained


class ChainSoFar(NamedTuple):
    """One chain in the middle of a run, to be scored."""

    inputs: Inputs
    chains: Chains
    number: int

    def probabilities(self, words: pa.Array) -> np.ndarray:
        letters, alphabet = self.inputs.training.letters, self.inputs.training.alphabet
        decoder = partial(self.chains.decode, self.number)
        of_pieces = partial(decode, alphabet=alphabet, decoder=decoder)
        spelled = letters.spell(words, alphabet)
        return spelled.spread(apply_to_pieces(self.inputs.settings.model, spelled.words, of_pieces))

    def analyser(self) -> Analyser:
        export = self.chains.export(self.number)
        return analyser_of(pool_chains(self.inputs, self.chains.tallies(), [export]))


def write_segmentations(directory: RunDirectory, model: Analyser, words: pa.Array) -> None:
    directory.write(SEGMENTATIONS, b"".join(segmentation_lines(model, words)))


def write_results(
    journal: Journal, inputs: Inputs, tallies: list[Tally], exports: list[Arrays]
) -> None:
    settings, words = inputs.settings, inputs.word_list.words
    trained = pool_chains(inputs, tallies, exports)
    if journal.directory.exists(REPORT):  # of fewer sweeps
        journal.directory.remove_file(REPORT)
    journal.directory.write(MODEL, encode_model(trained))
    model = analyser_of(trained)
    write_segmentations(journal.directory, model, words)

    kept = cold_rows(journal.trace).filter(pc.field("sweep") > inputs.sampling_plan().burn_in)
    log_joints = kept["log_joint"].to_numpy().reshape(-1, settings.chains).T
    diagnostics = diagnose(log_joints, [2 * votes > draws for votes, draws in tallies])
    scores = {"metric": settings.metric, **inputs.gold.score_model(model)} if inputs.gold else {}
    journal.report("finished", diagnostics=diagnostics, scores=scores)
