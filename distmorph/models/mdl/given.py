"""A model that is given as segmented words, as in Morfessor's segmentation files."""

import numpy as np
import pyarrow.compute as pc

from distmorph.corpus.packing import pack, training_set
from distmorph.corpus.settings import DataSettings
from distmorph.corpus.strings import spaced
from distmorph.corpus.word_list import WordList, summed
from distmorph.kernels.words import cuts_of
from distmorph.models.mdl import Mdl
from distmorph.models.mdl.storing import exported
from distmorph.models.segmenter import Trained


def trained_from(word_list: WordList, model: Mdl) -> Trained:
    training = training_set(word_list, DataSettings(), model.hyphens)
    assert training.splits is not None
    cuts = cuts_of(training.words.offsets, training.splits)
    lists = pc.split_pattern(spaced(training.strings, cuts > 0), " ")
    weights = training.words.weights[pc.list_parent_indices(lists).to_numpy()]
    morphs = summed(lists.flatten(), weights)
    packed = pack(morphs.words, training.alphabet)
    counts = {"length": np.diff(packed.offsets), "symbols": packed.symbols, "value": morphs.counts}
    chain = exported(counts, len(training.alphabet), training.weighted_words)
    return Trained(model, training.alphabet, training.strings, cuts, 1, [chain])
