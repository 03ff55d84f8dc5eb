"""Train a glosser, and open a stored one.

Its folder is a run of the `lexicon` model, with two more files: the unsupervised model whose cuts
are evidence, and the ranker. With no analyses to learn from, it has only the first of those.
"""

import tempfile
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from distmorph.background import start_in_background
from distmorph.base import DistmorphError
from distmorph.glossing.glosser import Glossed, Glosser, Ranker, fit_ranker, gloss_with_cuts
from distmorph.glossing.network import Networks
from distmorph.glossing.validation import held_out_options
from distmorph.messages import recording, replay
from distmorph.models.lexicon.candidates import Usage
from distmorph.models.lexicon.corpus import Cuts, Supervision, cuts_by_word
from distmorph.runs.configure import resolve
from distmorph.runs.given import Given
from distmorph.runs.lifecycle import start
from distmorph.runs.loading import read_model
from distmorph.runs.services import Services
from distmorph.segmentation.analyser import Analyser
from distmorph.storage.arrow_files import decode_arrays, encode_arrays
from distmorph.storage.model_file import decode_model
from distmorph.storage.run_directory import MODEL, RunDirectory
from distmorph.tracking.mirror import OFF
from distmorph.words.interlinear import Sentence, example_sentences, has_gaps
from distmorph.words.strings import STRING

CUTS, RANKER = "cuts.arrow", "ranker.arrow"
# A short run of `nested` will do, since its cuts are only one feature among many.
FOR_EVIDENCE = {"chains": 4, "sweeps": 24}
# Of a run's settings, those that the user may give.
RUN_SETTINGS = ("seed", "chains", "sweeps", "execution.", "tracking.")

Gloss = Callable[[Sequence[Sentence], int], Glossed]  # with up to so many rivals for each word


def train_glosser(
    sentences: Sequence[Sentence],
    folder: RunDirectory | None,
    settings: Mapping[str, Any],
) -> Gloss:
    """With no `folder`, nothing is kept, and nothing goes to MLflow."""
    counts, examples = _count_words(sentences), example_sentences(sentences)
    chosen = resolve({"model": "lexicon"}, settings, {} if folder else {"tracking.uri": OFF})
    with tempfile.TemporaryDirectory(prefix="distmorph-") as scratch, Services() as services:
        of_cuts = {"seed": chosen.seed, "execution": chosen.execution.model_dump()}
        cut_model = _train_cuts(counts, of_cuts, bool(examples), services)
        cuts_of = _cuts_by(cut_model, CUTS)
        if not examples:
            if folder:
                folder.write(CUTS, cut_model)
            return partial(_gloss_with_cuts, cuts_of)
        unfinished = (each for each in sentences if any(map(has_gaps, each.tokens)))
        wanted = {token.word for sentence in unfinished for token in sentence.tokens}
        supervision = Supervision(examples, cuts_of(list(counts)), wanted)
        run = folder or RunDirectory(Path(scratch, "lexicon"))
        # The ranker needs nothing from the run, and each leaves a core idle at times.
        start_in_background(
            partial(_fit_ranker, supervision, chosen.seed), fitted := Future[Ranker]()
        )
        start(run, chosen, counts, services, Given(supervision=supervision))
        usage = _usage_in(run)
    ranker = fitted.result()
    if folder:
        folder.write(CUTS, cut_model)
        folder.write(RANKER, encode_arrays(ranker.to_arrays()))
    return Glosser(supervision, usage, ranker, cuts_of).gloss


def unsupervised_cuts(sentences: Sequence[Sentence]) -> Cuts:
    counts, is_evidence = _count_words(sentences), bool(example_sentences(sentences))
    with Services() as services:
        return _cuts_by(_train_cuts(counts, {}, is_evidence, services), CUTS)(list(counts))


def load_glosser(folder: RunDirectory) -> Gloss:
    if not folder.holds(CUTS) or folder.holds_run() != folder.holds(RANKER):
        raise DistmorphError(f"{folder} holds no glosser. `distmorph gloss --save` makes one.")
    cuts_of = _cuts_by(folder.read(CUTS), folder.where(CUTS))
    if not folder.holds_run():
        return partial(_gloss_with_cuts, cuts_of)
    ranker = Ranker.from_arrays(decode_arrays(folder.read(RANKER), folder.where(RANKER))[0])
    supervision = Supervision.from_arrays(folder.read_given())
    return Glosser(supervision, _usage_in(folder), ranker, cuts_of).gloss


def require_free(folder: RunDirectory) -> None:
    if folder.is_file() or any(not name.startswith(".") for name in folder.names("")):
        raise DistmorphError(f"{folder} is not an empty folder. Choose another for --save.")


def _count_words(sentences: Sequence[Sentence]) -> Counter[str]:
    return Counter(token.word for sentence in sentences for token in sentence.tokens if token.word)


def _train_cuts(
    counts: Counter[str], settings: Mapping[str, Any], is_evidence: bool, services: Services
) -> bytes:
    """The stored form of a `nested` model."""
    shorter = FOR_EVIDENCE if is_evidence else {}
    with tempfile.TemporaryDirectory(prefix="distmorph-") as scratch:
        run = RunDirectory(Path(scratch, "cuts"))
        with recording() as messages:
            start(run, resolve(settings, {"tracking.uri": OFF}, shorter), counts, services)
        replay([] if is_evidence else messages)  # they are about cuts that nobody will see
        return run.read(MODEL)


def _fit_ranker(supervision: Supervision, seed: int) -> Ranker:
    return fit_ranker(list(held_out_options(supervision, seed)), Networks.shipped())


def _usage_in(run: RunDirectory) -> Usage:
    return Usage.mean(list(map(Usage.from_arrays, read_model(run.location).chains)))


def _cuts_by(model: bytes, name: str) -> Callable[[list[str]], Cuts]:
    analyser = Analyser(decode_model(model, name))
    return lambda words: cuts_by_word(words, analyser.probabilities(pa.array(words, STRING)))


def _gloss_with_cuts(
    cuts_of: Callable[[list[str]], Cuts], sentences: Sequence[Sentence], rivals: int
) -> Glossed:
    words = {token.word: None for sentence in sentences for token in sentence.tokens if token.word}
    return gloss_with_cuts(sentences, cuts_of(list(words)) if words else {})
