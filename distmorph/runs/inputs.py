"""What a run samples from, as it is stored in its directory."""

from collections.abc import Iterable
from typing import NamedTuple

import pyarrow as pa

from distmorph.base import Arrays, DistmorphError, group_of, in_group, log
from distmorph.corpus.packing import TrainingSet, training_set
from distmorph.corpus.segmentations import read_segmentations
from distmorph.corpus.strings import STRING
from distmorph.corpus.word_list import WordList, read_word_lists, word_list_of
from distmorph.models.paradigms import Paradigms
from distmorph.models.pins import Labels, labels_of, pinned
from distmorph.models.protocol import Facts
from distmorph.runs.gold import Gold, analyses_in, read_golds
from distmorph.runs.settings import Settings
from distmorph.runs.tables import read_seeds
from distmorph.sampling.chains import SamplingPlan
from distmorph.storage.run_directory import CORPUS, GOLD, RunDirectory


class Inputs(NamedTuple):
    settings: Settings
    word_list: WordList
    training: TrainingSet
    facts: Facts
    gold: Gold | None
    given: Arrays  # what the user gave to learn from, besides the words
    labels: Labels | None  # of the annotated words
    development: Gold | None = None  # only until it has been tuned on

    def sampling_plan(self) -> SamplingPlan:
        settings, words, facts = self.settings, self.training.words, self.facts
        if self.labels:
            words, facts = pinned(words, facts, self.labels, settings.data.annotation_weight or 1)
        return SamplingPlan(
            model=settings.model,
            words=words,
            facts=facts,
            seed=settings.seed,
            chains=settings.chains,
            schedule=settings.schedule,
            burn_in=settings.sweeps_in(settings.consensus.burn_in),
            rungs=settings.tempering.rungs,
            max_temperature=settings.tempering.max_temperature,
            warm_up=settings.sweeps_in(settings.tempering.warm_up),
            shards=settings.shards,
            exchanges=settings.sharding.exchanges,
            splits=self.training.splits if settings.model.is_a_search else None,
        )


def prepare(settings: Settings, word_list: WordList, gold: Gold | None, given: Arrays) -> Inputs:
    model, annotations = settings.model, group_of(given, "annotations")
    annotated = annotations.get("word")
    training = training_set(word_list, settings.data, model.hyphens, model.clusters, annotated)
    if settings.shards > len(training.strings):
        raise DistmorphError(f"{settings.shards} shards are more than the words to train on.")
    pa.default_memory_pool().release_unused()  # reading took several times what it keeps
    facts = settings.model.facts(training.words, training.alphabet, training.weighted_words)
    if annotations:
        return Inputs(
            settings, word_list, training, facts, gold, given, labels_of(annotations, training)
        )
    return Inputs(settings, word_list, training, facts.with_given(given), gold, given, None)


def read_given(settings: Settings, has_corpus: bool) -> Arrays:
    if isinstance(settings.model, Paradigms):
        return read_seeds(settings.model, settings.data, has_corpus)
    if not settings.data.annotations:
        return {}
    analyses = read_segmentations(settings.data.annotations, settings.data.encoding)
    rows = [(word, " ".join(morphs)) for word, own in analyses.items() for morphs in own]
    if not rows:
        raise DistmorphError(f"{settings.data.annotations} holds no analysed words.")
    words, morphs = (pa.array(column, STRING) for column in zip(*rows, strict=True))
    return in_group("annotations", {"word": words, "morphs": morphs})


def read_words(settings: Settings, given: Arrays) -> WordList:
    if settings.data.inputs:
        return read_word_lists(settings.data.inputs, settings.data)
    if settings.needs_input:
        raise DistmorphError("There is no input. Give a word list, or try wordfreq:en.")
    return word_list_of(" ".join(given["form"].to_pylist()).split())


def read_inputs(settings: Settings, words: Iterable[str] | None = None) -> Inputs:
    """From the files that the settings name, unless the words are given."""
    given = read_given(settings, has_corpus=words is not None or bool(settings.data.inputs))
    golds = read_golds(settings, given)  # first: the words may take long to read
    word_list = read_words(settings, given) if words is None else word_list_of(words)
    if word_list.segmented is not None and not settings.model.is_a_search:
        log.warning("Only the mdl model starts from Morfessor's splits. This one takes the words.")
    gold, development = (
        Gold(analyses, settings.metric, word_list) if analyses else None for analyses in golds
    )
    return prepare(settings, word_list, gold, given)._replace(development=development)


def corpus_table(word_list: WordList) -> pa.Table:
    segmented = {} if word_list.segmented is None else {"segmented": word_list.segmented}
    return pa.table({"word": word_list.words, "count": word_list.counts, **segmented})


def stored_word_list(directory: RunDirectory) -> WordList:
    corpus = directory.read_table(CORPUS)
    segmented = corpus["segmented"].combine_chunks() if "segmented" in corpus.column_names else None
    return WordList(corpus["word"].combine_chunks(), corpus["count"].to_numpy(), segmented)


def stored_inputs(directory: RunDirectory, settings: Settings) -> Inputs:
    word_list, gold = stored_word_list(directory), None
    if settings.gold:
        gold = Gold(analyses_in(directory.read_table(GOLD)), settings.metric, word_list)
    return prepare(settings, word_list, gold, directory.read_given())
