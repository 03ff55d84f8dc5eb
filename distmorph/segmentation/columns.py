"""The columns that `segment` can print after a word.

A new one is a function here, and an option in `corpora/options.py`. Each takes the model, the
words and the probability of a cut after each of their code points, and gives an Arrow array
with a string for each word.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.formats.output import SPACE, word_lines
from distmorph.kernels.words import offsets_of
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.learning import modelled_pieces
from distmorph.segmentation.lexicon.morph_roles import STEM
from distmorph.segmentation.roles import ROLE_NAMES, RoleFinder
from distmorph.words.hyphens import HYPHENS
from distmorph.words.letters import UNKNOWN
from distmorph.words.strings import STRING, as_words, code_points, cut_words, lengths_of, strings_of

Column = Callable[[Analyser, pa.Array, np.ndarray], pa.Array]

BATCH = 50_000  # words; each letter takes some tens of bytes while it is worked on


def morph_column(model: Analyser, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    return cut_words(words, probabilities)


def probability_column(model: Analyser, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    lengths = lengths_of(words)
    gaps = np.delete(probabilities, np.cumsum(lengths)[lengths > 0] - 1)
    # A gap that is cut never shows as 0.500.
    thousandths = np.maximum(np.rint(gaps * 1000), (gaps > 0.5) * 501).astype(np.int64)
    texts = pa.array([f"{n / 1000:.3f}" for n in range(1001)], STRING).take(thousandths)
    offsets = offsets_of(np.maximum(lengths - 1, 0))
    return pc.binary_join(pa.LargeListArray.from_arrays(offsets, texts), SPACE)


def role_column(
    model: Analyser, words: pa.Array, probabilities: np.ndarray, find: RoleFinder | None = None
) -> pa.Array:
    kinds = model.roles(words, probabilities, find)
    return _name_morphs(lengths_of(words), probabilities > 0.5, ROLE_NAMES, kinds)


def family_column(model: Analyser, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    """The label is the family's stem, in the model's own spelling. Hyphens stay."""
    if (restored := model.as_in_small_letters(words)) is not words:
        words, probabilities = restored, model.probabilities(restored)
    spelled = model.spell(words)
    split = model.boundaries.split_clitics(spelled.words)
    pieces, letters = modelled_pieces(model.trained, split.parts if split else spelled.words)
    is_kept = np.ones(lengths_of(spelled.words).sum(), bool)
    in_stems = model.roles(words, probabilities, model.morph_roles) == STEM
    of_pieces = (spelled.gather(values)[letters] for values in (probabilities, in_stems))
    is_kept[letters] = model.families.mark_stems(pieces, *of_pieces)
    if split:
        is_kept[split.in_clitic] = False
    stems = _kept_letters(spelled.words, is_kept).to_pylist()
    labels = [
        word if chr(UNKNOWN) in stem else model.trained.letters.text_of(stem)
        for word, stem in zip(words.to_pylist(), stems, strict=True)
    ]
    return pa.array(labels, words.type)


def stem_column(
    model: Analyser, words: pa.Array, probabilities: np.ndarray, find: RoleFinder | None = None
) -> pa.Array:
    """From a word's first stem morph to its last, with all that is between them."""
    lengths = lengths_of(words)
    is_stem = _with_whole_numbers(words, model.roles(words, probabilities, find) == STEM)
    offsets, stem_letters = offsets_of(lengths), offsets_of(is_stem)
    before_word, after_word = (stem_letters[edges] for edges in (offsets[:-1], offsets[1:]))
    has_begun = stem_letters[1:] > before_word.repeat(lengths)
    has_ended = stem_letters[:-1] == after_word.repeat(lengths)
    has_no_stem = (before_word == after_word).repeat(lengths)  # as a lone hyphen has none
    return _kept_letters(words, has_begun & ~has_ended | has_no_stem)


def morpheme_column(model: Analyser, words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    lists = (line.split() for line in cut_words(words, probabilities).to_pylist())
    named = [[morph for morph in morphs if morph not in HYPHENS] or morphs for morphs in lists]
    distinct = list({morph for morphs in named for morph in morphs})
    spellings = model.spell(as_words(distinct)).words.to_pylist()
    labels = {
        morph: model.trained.letters.text_of(model.variants.get(spelled, spelled))
        for morph, spelled in zip(distinct, spellings, strict=True)
        if chr(UNKNOWN) not in spelled
    }
    return pa.array([" ".join(map(labels.get, morphs, morphs)) for morphs in named], words.type)


def fill_column(column: Column, model: Analyser, words: Iterable[str]) -> list[str]:
    strings = as_words(words)
    return column(model, strings, model.probabilities(strings)).to_pylist()


def segmentation_lines(
    model: Analyser, words: pa.Array, columns: Sequence[Column] = (morph_column,)
) -> Iterator[bytes]:
    """A line for each word, in batches. An empty word gives an empty line."""
    for start in range(0, len(words), BATCH):
        batch = words[start : start + BATCH]
        probabilities = model.probabilities(batch)
        yield word_lines([batch, *(column(model, batch, probabilities) for column in columns)])


def _with_whole_numbers(words: pa.Array, is_stem: np.ndarray) -> np.ndarray:
    """Also mark a number that begins a word, or is partly marked. Others may be tones."""
    points = code_points(words)
    present = np.flatnonzero(np.bincount(points)).tolist()
    is_digit = np.isin(points, [point for point in present if chr(point).isdecimal()])
    if not is_digit.any():
        return is_stem
    is_first, lengths = np.zeros(len(points), bool), lengths_of(words)
    is_first[offsets_of(lengths)[:-1][lengths > 0]] = True
    numbers = np.cumsum(is_first | ~np.roll(is_digit, 1))  # the same throughout a run of digits
    kept = numbers[is_digit & (is_stem | is_first)]
    return is_stem | is_digit & np.isin(numbers, kept)


def _kept_letters(words: pa.Array, is_kept: np.ndarray) -> pa.Array:
    lengths = np.diff(offsets_of(is_kept)[offsets_of(lengths_of(words))])
    return strings_of(code_points(words)[is_kept], lengths)


def _name_morphs(
    lengths: np.ndarray, cuts: np.ndarray, names: Sequence[str], kinds: np.ndarray
) -> pa.Array:
    """For each word, the name of each morph's kind. `kinds` has one for each code point."""
    offsets, is_end = offsets_of(lengths), cuts.copy()
    is_end[offsets[1:][lengths > 0] - 1] = True
    ends = np.flatnonzero(is_end)
    texts = pa.array(names, STRING).take(kinds[ends])
    lists = pa.LargeListArray.from_arrays(np.searchsorted(ends, offsets), texts)
    return pc.binary_join(lists, SPACE)
