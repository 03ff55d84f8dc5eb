"""Open a stored model, wherever it is kept."""

import numpy as np
import pyarrow as pa

from distmorph.base import DistmorphError, log
from distmorph.formats.files.streams import open_bytes, read_bytes
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists.builtin import PREFIX
from distmorph.formats.lists.morfessor import is_morfessor, morfessor_list
from distmorph.messages import recording
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.trained import Trained
from distmorph.storage.model_file import decode_model
from distmorph.storage.run_directory import CORPUS, MODEL, RunDirectory
from distmorph.words.strings import STRING
from distmorph.words.word_list import WordList

ARROW = b"ARROW"  # how its files start


def is_model(location: str) -> bool:
    """Whether it is meant as a model, even an unfinished or a damaged one, and is no text."""
    if location.startswith(PREFIX) or location.endswith(".arrow"):
        return True
    directory = RunDirectory(location)
    if not directory.exists():
        return False
    if not directory.is_file():
        return directory.holds_run() or any(x.endswith(".arrow") for x in directory.names(""))
    with open_bytes(location) as file:
        if file.read(len(ARROW)) == ARROW:
            return True
    with recording():
        text = TextFile(location)
        return not text.is_archive() and is_morfessor(text.preview())


def read_model(location: str) -> Trained:
    """From a run directory, a model's folder, a `model.arrow`, or Morfessor's segmentations."""
    directory = RunDirectory(location)
    if directory.is_file() or not directory.exists():
        return _read_model_file(location)
    if not directory.exists(MODEL):
        directory.require_run()
        raise DistmorphError(f"{directory} has no model yet. Finish it with `distmorph resume`.")
    return decode_model(directory.read(MODEL), directory.where(MODEL))


def _read_model_file(name: str) -> Trained:
    data = read_bytes(name)
    if data.startswith(ARROW) or name.endswith(".arrow"):
        return decode_model(data, name)
    from distmorph.models.mdl import Mdl
    from distmorph.segmentation.morfessor_model import model_from_splits

    if not is_morfessor(text := TextFile(name, data=data).text()):
        raise DistmorphError(
            f"{name} is not a model: expected a run directory, its model.arrow, "
            "or a Morfessor segmentation file."
        )
    return model_from_splits(morfessor_list(text, name), Mdl())


def stored_word_list(directory: RunDirectory) -> WordList:
    corpus = directory.read_table(CORPUS)
    segmented = corpus["segmented"].combine_chunks() if "segmented" in corpus.column_names else None
    return WordList(corpus["word"].combine_chunks(), corpus["count"].to_numpy(), segmented)


def read_counted_words(run: RunDirectory, analyser: Analyser) -> WordList:
    if run.holds(CORPUS):
        return stored_word_list(run)
    log.warning("A saved model holds no counts, so each word counts once. A run of `train` does.")
    words = pa.array(analyser.known_words(), STRING)
    return WordList(words, np.ones(len(words), np.int64))
