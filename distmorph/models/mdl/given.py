"""A model that is given as segmented words, as in Morfessor's segmentation files."""

from distmorph.corpus.packing import training_set
from distmorph.corpus.settings import DataSettings
from distmorph.corpus.word_list import WordList
from distmorph.kernels.words import cuts_of
from distmorph.models.mdl import Mdl
from distmorph.models.mdl.storing import exported, morphs_in
from distmorph.models.trained import Trained


def trained_from(word_list: WordList, model: Mdl) -> Trained:
    training = training_set(word_list, DataSettings(), model.hyphens)
    assert training.splits is not None
    morphs = morphs_in(training.words, training.splits)
    chain = exported(morphs, len(training.alphabet), training.weighted_words)
    cuts = cuts_of(training.words.offsets, training.splits)
    return Trained(model, training.letters, training.alphabet, training.strings, cuts, 1, [chain])
