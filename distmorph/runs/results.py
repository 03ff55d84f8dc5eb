"""Pool the chains into a model, and write what a finished run leaves."""

from functools import reduce

import numpy as np
import pyarrow.compute as pc

from distmorph.base import Arrays, group_of
from distmorph.corpus.output import segmentation_lines
from distmorph.models.evidence import gathered
from distmorph.models.inflector import model_of
from distmorph.models.nested import Nested
from distmorph.models.trained import Trained
from distmorph.runs.inputs import Inputs
from distmorph.runs.journal import Journal
from distmorph.sampling.diagnostics import diagnose
from distmorph.sampling.replica import Tally
from distmorph.storage.model_file import encode_model
from distmorph.storage.run_directory import MODEL, REPORT, SEGMENTATIONS
from distmorph.storage.trace import cold_rows


def pooled(inputs: Inputs, tallies: list[Tally], exports: list[Arrays]) -> Trained:
    votes, draws = zip(*tallies, strict=True)
    training, total = inputs.training, reduce(np.add, votes)
    model, tagger = inputs.settings.model, group_of(inputs.given, "tagger")
    weighs_evidence = isinstance(model, Nested) and model.evidence and not tagger
    return Trained(
        model,
        training.letters,
        training.alphabet,
        training.strings,
        total,
        sum(draws),
        exports,
        group_of(inputs.given, "annotations"),
        tagger,
        gathered(training.words, total / sum(draws)) if weighs_evidence else {},
    )


def write_results(
    journal: Journal, inputs: Inputs, tallies: list[Tally], exports: list[Arrays]
) -> None:
    settings, words = inputs.settings, inputs.word_list.words
    trained = pooled(inputs, tallies, exports)
    if journal.directory.exists(REPORT):  # of fewer sweeps
        journal.directory.remove_file(REPORT)
    journal.directory.write(MODEL, encode_model(trained))
    model = model_of(trained)
    journal.directory.write(
        SEGMENTATIONS, b"".join(segmentation_lines(words, model._probabilities))
    )

    kept = cold_rows(journal.trace).filter(pc.field("sweep") > inputs.sampling_plan().burn_in)
    log_joints = kept["log_joint"].to_numpy().reshape(-1, settings.chains).T
    diagnostics = diagnose(log_joints, [2 * votes > draws for votes, draws in tallies])
    scores = {"metric": settings.metric, **inputs.gold.score_model(model)} if inputs.gold else {}
    journal.report("finished", diagnostics=diagnostics, scores=scores)
