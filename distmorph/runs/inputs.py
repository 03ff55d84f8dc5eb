"""What a run samples from, as it is stored in its directory."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import pyarrow as pa

from distmorph.base import DistmorphError, log
from distmorph.execution.memory import Resources
from distmorph.formats.files.corpus import Spread, one_by_one
from distmorph.formats.gathering import LeftOut, Reading
from distmorph.formats.reading import read_corpus
from distmorph.models.abilities import Search, is_pooled
from distmorph.models.paradigms.corpus import SeededCorpus
from distmorph.models.protocol import CorpusInfo
from distmorph.runs.configure import resolve
from distmorph.runs.given import Given, read_given
from distmorph.runs.gold import Gold, analyses_in, new_gold, read_golds
from distmorph.runs.loading import stored_word_list
from distmorph.runs.settings import Settings
from distmorph.sampling.chains import SamplingPlan
from distmorph.segmentation.labels.pinning import Labels, labels_of, pin_labels
from distmorph.segmentation.pooling.parts import count_parts
from distmorph.storage.run_directory import GOLD, RunDirectory
from distmorph.words.advice import advice_on_words
from distmorph.words.packing import TrainingSet, training_set
from distmorph.words.word_list import WordList, word_list_of

# Measured: see docs/cluster.md.
DRIVER_BYTES, BYTES_A_LISTED_WORD = 300 * 10**6, 150
# For each letter: of the part that is being pooled, of the whole model, and of each chain in it.
POOLING_BYTES, MODEL_BYTES, CHAIN_BYTES = 130, 35, 10
JOINING_BYTES = 22  # for each letter, where the driver joins the parts

FileReader = Callable[[Settings], Reading]  # reads `data.inputs`


class Inputs(NamedTuple):
    settings: Settings
    word_list: WordList
    training: TrainingSet
    corpus: CorpusInfo
    gold: Gold | None
    given: Given
    labels: Labels | None  # of the annotated words, if the chains hold them fixed
    development: Gold | None = None  # only until it has been tuned on
    left_out: tuple[LeftOut, ...] = ()  # files of the input, until the summary has them

    def resources(self) -> Resources:
        settings, letters = self.settings, len(self.training.words.symbols)
        a_replica = self.sampling_plan().bytes_a_replica()
        parts = count_parts(len(self.training.strings))
        to_pool = (MODEL_BYTES + CHAIN_BYTES * settings.chains) * letters
        # It holds the words, and one replica at a time on its way to or from a checkpoint.
        driver = DRIVER_BYTES + BYTES_A_LISTED_WORD * len(self.word_list.words) + a_replica
        if is_pooled(settings.model):
            to_pool += POOLING_BYTES * letters // parts
            driver += JOINING_BYTES * letters * (parts > 1)
        can_thread, is_sharded = settings.model.can_thread, settings.shards > 1
        return Resources(settings.replicas, a_replica, can_thread, to_pool, driver, is_sharded)

    def sampling_plan(self) -> SamplingPlan:
        settings, words, corpus = self.settings, self.training.words, self.corpus
        if self.labels:
            weight = settings.data.label_weight
            words, corpus = pin_labels(words, corpus, self.labels, weight)
        return SamplingPlan(
            model=settings.model,
            words=words,
            corpus=corpus,
            seed=settings.seed,
            chains=settings.chains,
            schedule=settings.schedule,
            burn_in=settings.sweeps_in(settings.consensus.burn_in),
            rungs=settings.tempering.count,
            max_temperature=settings.tempering.max_temperature,
            warm_up=settings.sweeps_in(settings.tempering.warm_up),
            shards=settings.shards,
            exchanges=settings.sharding.exchanges,
            splits=self.training.splits if isinstance(settings.model, Search) else None,
        )


def pack_inputs(settings: Settings, word_list: WordList, gold: Gold | None, given: Given) -> Inputs:
    model, annotations = settings.model, given.annotations
    annotated = annotations.word if annotations else None
    training = training_set(word_list, settings.data, model.hyphens, model.clusters, annotated)
    if settings.shards > len(training.strings):
        raise DistmorphError(f"{settings.shards} shards are more than the words to train on.")
    settings = _fix_sweeps(settings, len(training.strings))
    pa.default_memory_pool().release_unused()  # reading took several times what it keeps
    corpus = settings.model.corpus_info(training.words, training.alphabet, training.weighted_words)
    is_pinned = settings.data.annotation_weight is not None
    labels = labels_of(annotations, training) if annotations and is_pinned else None
    if given.supervision:
        corpus = given.supervision.corpus_of(training.words, training.alphabet)
    if given.seeds:
        corpus = SeededCorpus(corpus.alphabet, corpus.weighted_words, given.seeds)
    return Inputs(settings, word_list, training, corpus, gold, given, labels)


def _fix_sweeps(settings: Settings, words: int) -> Settings:
    """The schedule keeps this length, also if the run is later given more sweeps."""
    sweeps = settings.model.usual_sweeps(words) if settings.sweeps == "auto" else settings.sweeps
    fixed = {"sweeps": sweeps, "schedule.length": settings.schedule.length or sweeps}
    return resolve(settings.model_dump(), fixed)


def read_input_files(settings: Settings, spread: Spread = one_by_one) -> Reading:
    return read_corpus(settings.data.inputs, settings.data, spread)


def read_words(settings: Settings, given: Given, read_files: FileReader) -> Reading:
    if settings.data.inputs:
        return read_files(settings)
    if given.seeds is None:
        raise DistmorphError("There is no input. Give a word list, or try wordfreq:en.")
    return Reading(word_list_of(word for row in given.seeds.rows for word in row.form.split()))


def read_inputs(
    settings: Settings,
    words: Iterable[str] | None = None,
    read_files: FileReader = read_input_files,
    given: Given | None = None,
) -> Inputs:
    """From the files that the settings name, unless the words or the rest are given."""
    given = given or read_given(
        settings, has_corpus=words is not None or bool(settings.data.inputs)
    )
    golds = read_golds(settings, given)  # first: the words may take long to read
    if words is None:
        reading = read_words(settings, given, read_files)
    else:
        reading = Reading(word_list_of(words))
    word_list = reading.words
    for advice in [] if given.seeds or given.supervision else advice_on_words(word_list):
        log.warning("%s", advice)
    if word_list.segmented is not None and not isinstance(settings.model, Search):
        log.warning("Only the mdl model starts from Morfessor's splits. This one takes the words.")
    gold, development = (
        new_gold(analyses, settings.metric, word_list) if analyses else None for analyses in golds
    )
    inputs = pack_inputs(settings, word_list, gold, given)
    return inputs._replace(development=development, left_out=reading.left_out)


def corpus_table(word_list: WordList) -> pa.Table:
    segmented = {} if word_list.segmented is None else {"segmented": word_list.segmented}
    return pa.table({"word": word_list.words, "count": word_list.counts, **segmented})


def stored_inputs(directory: RunDirectory, settings: Settings) -> Inputs:
    word_list, gold = stored_word_list(directory), None
    if settings.gold:
        gold = new_gold(analyses_in(directory.read_table(GOLD)), settings.metric, word_list)
    return pack_inputs(settings, word_list, gold, Given.from_arrays(directory.read_given()))
