"""Write a trained model in another tool's format."""

from collections.abc import Sequence

import numpy as np

from distmorph.base import DistmorphError
from distmorph.exports.lexicon_files import LEXICON_FILES
from distmorph.exports.morphemes import Entry, entries_of_model, entries_of_sentences
from distmorph.exports.stemmers import STEMMER_FILES, stem_table
from distmorph.exports.tokenizer import special_tokens, tokenizer_config, tokenizer_json
from distmorph.formats.files.locations import join_location
from distmorph.formats.lists.morfessor import morfessor_lines
from distmorph.formats.sentences import read_sentences
from distmorph.formats.settings import DataSettings
from distmorph.models.lexicon.corpus import Supervision
from distmorph.runs.configure import resolve
from distmorph.runs.glossing import CUTS, RANKER
from distmorph.runs.loading import is_model, read_counted_words, read_model, stored_word_list
from distmorph.segmentation.analyser import Analyser
from distmorph.storage.folder import new_file
from distmorph.storage.run_directory import CONFIG, CORPUS, RunDirectory
from distmorph.words.packing import weights_of

TOKENIZERS = ("tokenizers", "transformers")
EXPORTS = ("morfessor", *TOKENIZERS, *STEMMER_FILES, *LEXICON_FILES)
VOCABULARY = 16_000


def export(
    model: str,
    kind: str,
    out: str,
    vocab_size: int | None = None,
    special: Sequence[str] = (),
    reading: DataSettings | None = None,
    protected: Sequence[str] = (),
) -> None:
    if kind not in EXPORTS:
        raise DistmorphError(f"There is no format {kind!r}. The formats: {', '.join(EXPORTS)}.")
    if kind not in TOKENIZERS and (vocab_size is not None or special):
        raise DistmorphError("--vocab-size and --special-token are for tokenizers.")
    if protected and kind not in STEMMER_FILES:
        raise DistmorphError(f"--protected is for {', '.join(STEMMER_FILES)}.")
    if kind in STEMMER_FILES:
        new_file(out)(STEMMER_FILES[kind](_read_stems(model, protected)))
        return
    if kind in LEXICON_FILES:
        new_file(out)(LEXICON_FILES[kind].write(_read_morphemes(model, reading or DataSettings())))
        return
    if kind == "morfessor":
        _export_morfessor(model, out)
        return
    tokens, is_folder = special_tokens(special), kind == "transformers"
    write = new_file(join_location(out, "tokenizer.json") if is_folder else out)
    write_config = new_file(join_location(out, "tokenizer_config.json")) if is_folder else None
    analyser = Analyser(read_model(model))
    words, counts, _ = read_counted_words(RunDirectory(model), analyser)
    segmented = analyser.segment(words.filter(counts > 0)).to_pylist()
    # Between types, which give the best morphs, and tokens, which give the shortest texts.
    weights = np.sqrt(counts[counts > 0]).tolist()
    size = VOCABULARY if vocab_size is None else vocab_size
    special = [token for _, token in tokens]
    write(tokenizer_json(segmented, weights, size, special, analyser.is_turkic))
    if write_config:
        write_config(tokenizer_config(tokens))


def _read_stems(model: str, protected: Sequence[str]) -> dict[str, str]:
    """Of all the run's words, also those that were too rare to be sampled."""
    analyser, run = Analyser(read_model(model)), RunDirectory(model)
    words = stored_word_list(run).words.to_pylist() if run.holds(CORPUS) else analyser.known_words()
    return stem_table(analyser, words, protected)


def _read_morphemes(source: str, reading: DataSettings) -> list[Entry]:
    """From glossed texts, a glosser, or a model that only cuts."""
    run = RunDirectory(source)
    if not is_model(source):
        entries = entries_of_sentences(read_sentences([source], reading))
    elif run.holds(RANKER):
        entries = entries_of_sentences(Supervision.from_arrays(run.read_given()).sentences)
    else:
        analyser = Analyser(read_model(run.location_of(CUTS) if run.holds(CUTS) else source))
        entries = entries_of_model(analyser, read_counted_words(run, analyser))
    if not entries:
        raise DistmorphError(f"{source} has no checked analyses to make a lexicon of.")
    return entries


def _export_morfessor(model: str, out: str) -> None:
    write, analyser, run = new_file(out), Analyser(read_model(model)), RunDirectory(model)
    word_list = read_counted_words(run, analyser)
    weights = weights_of(word_list, resolve(run.read_config() if run.holds(CONFIG) else {}).data)
    segmented = analyser.segment(word_list.words.filter(weights > 0))
    write(morfessor_lines(segmented, weights[weights > 0]))
