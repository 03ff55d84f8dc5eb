"""A run's gold standard. It scores the run, and nothing that samples ever sees its analyses."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import Arrays, DistmorphError, log
from distmorph.corpus.output import cut
from distmorph.corpus.segmentations import Segmentations, read_segmentations
from distmorph.corpus.strings import STRING
from distmorph.corpus.unimorph import read_tables
from distmorph.corpus.word_list import WordList
from distmorph.evaluation.forms import cells_of
from distmorph.evaluation.metrics import Metric
from distmorph.models.segmenter import Segmenter
from distmorph.runs.settings import Settings
from distmorph.runs.tables import not_given, predicted_cells


class Gold:
    def __init__(self, analyses: Segmentations, metric: str, word_list: WordList) -> None:
        self.analyses, self.words = analyses, pa.array(list(analyses), STRING)
        self.metric = Metric(metric, self._counts(word_list) if metric == "accuracy" else {})

    def to_table(self) -> pa.Table:
        return pa.table({"word": self.words, "analyses": list(self.analyses.values())})

    def score(self, probabilities: Callable[[pa.Array], np.ndarray]) -> dict[str, Any]:
        lines = cut(self.words, probabilities(self.words)).to_pylist()
        return self._scores([line.split(" ") for line in lines])

    def score_model(self, model: Segmenter) -> dict[str, Any]:
        if self.metric.name != "forms":
            return self._scores(model._analyses(self.analyses, self.metric.takes_labels))
        cells = not_given(self.analyses, model)
        return self.metric.scores(self.metric.marks(cells, predicted_cells(cells, model)))

    def _scores(self, found: list[list[str]]) -> dict[str, Any]:
        predicted = {word: [own] for word, own in zip(self.analyses, found, strict=True)}
        return self.metric.scores(self.metric.marks(self.analyses, predicted))

    def _counts(self, word_list: WordList) -> dict[str, int]:
        places = zip(
            self.analyses, pc.index_in(self.words, word_list.words).to_pylist(), strict=True
        )
        return {word: int(word_list.counts[place]) for word, place in places if place is not None}


def analyses_in(table: pa.Table) -> Segmentations:
    return {row["word"]: row["analyses"] for row in table.to_pylist()}


def read_golds(settings: Settings, given: Arrays) -> tuple[Segmentations, Segmentations]:
    """The words to score on and those to tune on, which never overlap. Either may be empty."""
    if settings.metric == "forms":
        return cells_of(read_tables(settings.gold) if settings.gold else []), {}
    labels, tuning = Metric(settings.metric).takes_labels, settings.tuning
    test, development = (
        read_segmentations(source, labels=labels) if source else {}
        for source in (settings.gold, tuning.gold)
    )
    if "annotations.word" in given and test:
        test = _not_annotated(test, set(given["annotations.word"].to_pylist()))
    if tuning.held_out:
        held_out = random.Random(0).sample(sorted(test), max(1, int(tuning.held_out * len(test))))
        development = {word: test[word] for word in held_out}
    rest = {word: analyses for word, analyses in test.items() if word not in development}
    if test and not rest:
        raise DistmorphError("Every word of `gold` is tuned on, so none is left to score.")
    if tuning.gold and len(rest) < len(test):
        log.warning("%d gold words are in tuning.gold, and are not scored.", len(test) - len(rest))
    return rest, development


def _not_annotated(gold: Segmentations, annotated: set[str]) -> Segmentations:
    rest = {word: analyses for word, analyses in gold.items() if word not in annotated}
    if not rest:
        raise DistmorphError(
            "Every word of `gold` is in data.annotations, so none is left to score."
        )
    if len(rest) < len(gold):
        log.warning("%d gold words are annotated, and are not scored.", len(gold) - len(rest))
    return rest
