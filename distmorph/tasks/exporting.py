"""Write a trained model in another tool's format."""

import numpy as np
import pyarrow as pa

from distmorph.analysis.analyser import Analyser
from distmorph.base import DistmorphError, log
from distmorph.formats.lists.morfessor import morfessor_lines
from distmorph.runs.configure import resolve
from distmorph.runs.inputs import stored_word_list
from distmorph.runs.run import load
from distmorph.storage.folder import new_file
from distmorph.storage.run_directory import SUMMARY, RunDirectory
from distmorph.tasks.tokenizer import tokenizer_json
from distmorph.words.packing import weights_of
from distmorph.words.strings import STRING
from distmorph.words.word_list import WordList

FORMATS = ("morfessor", "tokenizers")
VOCABULARY = 16_000


def export(model: str, kind: str, out: str, vocab_size: int | None = None) -> None:
    if kind not in FORMATS:
        raise DistmorphError(f"There is no format {kind!r}. The formats: {', '.join(FORMATS)}.")
    if vocab_size is not None and kind != "tokenizers":
        raise DistmorphError("--vocab-size is for --format tokenizers.")
    write, analyser, run = new_file(out), load(model).analyser, RunDirectory(model)
    word_list = read_counted_words(run, analyser)
    if kind == "tokenizers":
        # Between types, which give the best morphs, and tokens, which give the shortest texts.
        weights = np.sqrt(word_list.counts)
    else:
        weights = weights_of(word_list, resolve(run.read_config() if _is_run(run) else {}).data)
    words, weights = word_list.words.filter(weights > 0), weights[weights > 0]
    segmented = analyser.segment(words)
    if kind == "morfessor":
        write(morfessor_lines(segmented, weights))
    else:
        size = VOCABULARY if vocab_size is None else vocab_size
        write(tokenizer_json(segmented.to_pylist(), weights.tolist(), size))


def read_counted_words(run: RunDirectory, analyser: Analyser) -> WordList:
    if _is_run(run):
        return stored_word_list(run)
    log.warning("A model file holds no counts, so each word counts once. A run directory does.")
    words = map(analyser.trained.letters.text_of, analyser.trained.known.to_pylist())
    return WordList(pa.array(words, STRING), np.ones(len(analyser.trained.known), np.int64))


def _is_run(run: RunDirectory) -> bool:
    return not run.is_file() and run.exists(SUMMARY)
