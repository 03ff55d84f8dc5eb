"""A run's gold standard. It scores the run, and nothing that samples ever sees its analyses."""

from collections.abc import Callable
from typing import Self

import numpy as np
import pyarrow as pa

from distmorph.corpus.output import cut
from distmorph.corpus.segmentations import Segmentations
from distmorph.corpus.strings import STRING
from distmorph.evaluation.bpr import bpr


class Gold:
    def __init__(self, analyses: Segmentations) -> None:
        self.analyses = analyses
        self.words = pa.array(list(analyses), STRING)

    @classmethod
    def from_table(cls, table: pa.Table) -> Self:
        return cls({row["word"]: row["analyses"] for row in table.to_pylist()})

    def to_table(self) -> pa.Table:
        return pa.table({"word": self.words, "analyses": list(self.analyses.values())})

    def score(self, probabilities: Callable[[pa.Array], np.ndarray]) -> dict[str, float]:
        lines = cut(self.words, probabilities(self.words)).to_pylist()
        predicted = {w: [line.split(" ")] for w, line in zip(self.analyses, lines, strict=True)}
        return bpr(self.analyses, predicted)
