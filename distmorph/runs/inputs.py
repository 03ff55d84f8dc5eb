"""What a run samples from, as it is stored in its directory."""

from collections.abc import Iterable
from typing import NamedTuple

from distmorph.base import DistmorphError
from distmorph.corpus.packing import TrainingSet, training_set
from distmorph.corpus.segmentations import read_segmentations
from distmorph.corpus.word_list import WordList, read_word_lists, word_list_of
from distmorph.runs.gold import Gold
from distmorph.runs.settings import Settings
from distmorph.sampling.chains import SamplingPlan
from distmorph.storage.run_directory import CORPUS, GOLD, RunDirectory


class Inputs(NamedTuple):
    settings: Settings
    word_list: WordList
    training: TrainingSet
    gold: Gold | None

    def sampling_plan(self) -> SamplingPlan:
        settings = self.settings
        return SamplingPlan(
            model=settings.model,
            words=self.training.words,
            symbols=len(self.training.alphabet),
            seed=settings.seed,
            chains=settings.chains,
            schedule=settings.schedule,
            burn_in=settings.sweeps_in(settings.consensus.burn_in),
            rungs=settings.tempering.rungs,
            max_temperature=settings.tempering.max_temperature,
            warm_up=settings.sweeps_in(settings.tempering.warm_up),
            shards=settings.shards,
            exchanges=settings.sharding.exchanges,
        )


def _prepare(settings: Settings, word_list: WordList, gold: Gold | None) -> Inputs:
    training = training_set(word_list, settings.data, settings.model.split_hyphens)
    if settings.shards > len(training.strings):
        raise DistmorphError(f"{settings.shards} shards are more than the words to train on.")
    return Inputs(settings, word_list, training, gold)


def read_inputs(settings: Settings, words: Iterable[str] | None = None) -> Inputs:
    """From the files that the settings name, unless the words are given."""
    if words is not None:
        word_list = word_list_of(words)
    elif settings.data.inputs:
        word_list = read_word_lists(settings.data.inputs, settings.data)
    else:
        raise DistmorphError("There is no input. Give a word list, or try wordfreq:en.")
    gold = Gold(read_segmentations(settings.gold)) if settings.gold else None
    return _prepare(settings, word_list, gold)


def stored_inputs(directory: RunDirectory, settings: Settings) -> Inputs:
    corpus = directory.read_table(CORPUS)
    word_list = WordList(corpus["word"].combine_chunks(), corpus["count"].to_numpy())
    gold = Gold.from_table(directory.read_table(GOLD)) if settings.gold else None
    return _prepare(settings, word_list, gold)
