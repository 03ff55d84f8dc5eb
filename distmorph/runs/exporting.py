"""Write a trained model in another tool's format."""

import numpy as np
import pyarrow as pa

from distmorph.base import DistmorphError, log
from distmorph.corpus.morfessor_format import morfessor_lines
from distmorph.corpus.output import cut
from distmorph.corpus.packing import weights_of
from distmorph.models.segmenter import Segmenter
from distmorph.runs.configure import resolve
from distmorph.runs.inputs import stored_word_list
from distmorph.runs.run import load
from distmorph.storage.folder import new_file
from distmorph.storage.run_directory import SUMMARY, RunDirectory

FORMATS = ("morfessor",)


def export(model: str, kind: str, out: str) -> None:
    if kind not in FORMATS:
        raise DistmorphError(f"There is no format {kind!r}. The formats: {', '.join(FORMATS)}.")
    write = new_file(out)
    segmenter = load(model)
    words, weights = _weighted_words(RunDirectory(model), segmenter)
    write(morfessor_lines(cut(words, segmenter._probabilities(words)), weights))


def _weighted_words(run: RunDirectory, segmenter: Segmenter) -> tuple[pa.Array, np.ndarray]:
    if run.is_file() or not run.exists(SUMMARY):
        log.warning("A model file holds no counts, so each word counts once. A run directory does.")
        return segmenter._trained.known, np.ones(len(segmenter._trained.known), np.int64)
    word_list = stored_word_list(run)
    weights = weights_of(word_list, resolve(run.read_config()).data)
    return word_list.words.filter(weights > 0), weights[weights > 0]
