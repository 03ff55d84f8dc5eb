"""Boundary precision and recall, averaged over words (Virpioja et al. 2011, TAL 52(2))."""

from itertools import accumulate
from statistics import fmean

from distmorph.corpus.segmentations import Segmentations


def bpr(gold: Segmentations, predicted: Segmentations) -> dict[str, float]:
    """A gold word with no prediction has recall 0 and no precision, as in morphoeval."""
    words = [word for word in gold if len(word) > 1]
    precisions = [_found(predicted[word], gold[word]) for word in words if word in predicted]
    recalls = [_found(gold[word], predicted.get(word, [[word]])) for word in words]
    precision, recall = fmean(precisions or [1.0]), fmean(recalls or [1.0])
    return {"precision": precision, "recall": recall, "f1": f_score(precision, recall)}


def f_score(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0


def boundaries_of(morphs: list[str]) -> set[int]:
    return set(accumulate(map(len, morphs[:-1])))


def _found(wanted: list[list[str]], offered: list[list[str]]) -> float:
    """The largest share of one side's boundaries that the other has, over their alternatives."""
    return max(
        len(sought & boundaries_of(other)) / len(sought) if sought else 1.0
        for sought in map(boundaries_of, wanted)
        for other in offered
    )
