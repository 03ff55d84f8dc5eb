"""Score predictions against a gold standard."""

import os
from collections.abc import Mapping
from typing import Any

from distmorph.base import DistmorphError, log
from distmorph.corpus.files import Source, name_of
from distmorph.corpus.segmentations import (
    GivenSegmentations,
    Segmentations,
    read_segmentations,
    segmentations_of,
)
from distmorph.evaluation.bpr import bpr
from distmorph.models.segmenter import Segmenter
from distmorph.runs.run import load
from distmorph.storage.run_directory import SUMMARY, RunDirectory

METRICS = {"bpr": bpr}


def evaluate(
    gold: Source | GivenSegmentations,
    predicted: Source | GivenSegmentations | Segmenter,
    metric: str = "bpr",
    *,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Score a file of segmentations, a mapping from words to their morphs, or a model."""
    return evaluate_all(gold, [predicted], metric, encoding)[0]


def evaluate_all(
    gold: Source | GivenSegmentations,
    predictions: list[Any],
    metric: str,
    encoding: str | None,
) -> list[dict[str, Any]]:
    if metric not in METRICS:
        raise DistmorphError(f"There is no metric {metric!r}. The metrics: {', '.join(METRICS)}.")
    if isinstance(gold, Mapping):
        wanted = segmentations_of(gold)
    else:
        wanted = read_segmentations(gold, encoding)
    results = []
    for predicted in predictions:
        found = _predictions(predicted, wanted, encoding)
        name = name_of(predicted) if isinstance(predicted, str | os.PathLike) else "The prediction"
        missing = [word for word in wanted if word not in found]
        if len(missing) == len(wanted):
            raise DistmorphError(f"{name} shares no word with the gold standard.")
        if missing:
            message = "%s lacks %d of the %d gold words, such as %r. They count against recall."
            log.warning(message, name, len(missing), len(wanted), missing[0])
        scores = METRICS[metric](wanted, found)
        results.append({"metric": metric, **scores, "words": len(wanted), "missing": len(missing)})
    return results


def _predictions(predicted: Any, gold: Segmentations, encoding: str | None) -> Segmentations:
    if isinstance(predicted, Mapping):
        return segmentations_of(predicted)
    if not isinstance(predicted, Segmenter):
        is_run = predicted != "-" and RunDirectory(predicted).exists(SUMMARY)
        if not (is_run or os.fspath(predicted).endswith(".arrow")):
            return read_segmentations(predicted, encoding, only=gold)
        predicted = load(predicted)
    return {word: [morphs] for word, morphs in zip(gold, predicted.segment_all(gold), strict=True)}
