"""What a run samples from, as it is stored in its directory."""

from typing import NamedTuple

from distmorph.corpus.packing import TrainingSet, training_set
from distmorph.corpus.word_list import WordList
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
            burn_in=settings.burn_in_sweeps(),
        )


def prepare(settings: Settings, word_list: WordList, gold: Gold | None) -> Inputs:
    training = training_set(word_list, settings.data, settings.model.split_hyphens)
    return Inputs(settings, word_list, training, gold)


def stored_inputs(directory: RunDirectory, settings: Settings) -> Inputs:
    corpus = directory.read_table(CORPUS)
    word_list = WordList(corpus["word"].combine_chunks(), corpus["count"].to_numpy())
    gold = Gold.from_table(directory.read_table(GOLD)) if settings.gold else None
    return prepare(settings, word_list, gold)
