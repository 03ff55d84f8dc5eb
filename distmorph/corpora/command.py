"""The work of `segment`: from one input file to the bytes of its output."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from distmorph.corpora import outputs
from distmorph.corpora.inputs import input_settings, open_input
from distmorph.corpora.options import SegmentOptions
from distmorph.formats.corpora.splitting import TextPart
from distmorph.formats.output import CSV_START, csv_lines
from distmorph.formats.protocol import Document
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.terms import TermFinder, WordTerms
from distmorph.segmentation.texts import MARKER, TermRewriter, boundary_marker, stemmer
from distmorph.words.rewriting import Rewriter


class SegmentCommand:
    def __init__(
        self,
        model: Analyser,
        options: SegmentOptions,
        stored: dict[str, Any],
        given: dict[str, Any],
    ) -> None:
        """`stored` has the `data.*` settings of the model's run, and `given` the user's."""
        self.model = model if options.granularity is None else model.at(options.granularity)
        self.options, self.stored, self.given = options, stored, given

    def open(self, source: str, name: str | None = None) -> Document:
        return open_input(source, self.stored, self.model, self.given, name)

    def mark_part(self, job: TextPart) -> outputs.MarkedPart:
        return outputs.mark_part(self._rewriter, job)

    def blocks(self, source: str, name: str | None = None) -> Iterator[bytes]:
        options = self.options
        chosen = {"terms": self._term_column} if options.terms else options.chosen_columns()
        document = self.open(source, name)
        if options.text:
            return outputs.text_output(self._rewriter, document)
        if options.keep_columns:
            return outputs.sheet_output(self.model, document, chosen)
        blocks = outputs.word_output(self.model, document, list(chosen.values()), options.nbest)
        return chain([CSV_START], map(csv_lines, blocks)) if options.csv else blocks

    def _term_column(self, _: Analyser, words: pa.Array, __: np.ndarray) -> pa.Array:
        return pa.array(map(" ".join, self._terms.of_all(words.to_pylist())), words.type)

    @cached_property
    def _terms(self) -> TermFinder:
        return TermFinder(WordTerms(self.model), self.options.protected)

    @cached_property
    def _rewriter(self) -> Rewriter:
        """One for all files, since it remembers the words that it has cut."""
        protect = input_settings(self.stored, self.model, self.given).protect
        marker = self.options.marker
        if self.options.terms:
            return TermRewriter(self._terms, protect)
        if self.options.stems:
            return stemmer(self.model, protect)
        return boundary_marker(self.model, MARKER if marker is None else marker, protect)
