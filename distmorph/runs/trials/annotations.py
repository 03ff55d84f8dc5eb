"""Learn from a few analysed words: tune their weight, and fit the tagger, by cross-validation.

Each trial chain has one fold of the labels held out. So every label has chains that never saw it,
and their probabilities are what the tagger learns to correct.
"""

import numpy as np

from distmorph.analysis.labels import tagger
from distmorph.analysis.labels.pinning import Labels, pin_labels
from distmorph.execution.pools import PoolMaker
from distmorph.kernels.words import cuts_of, positions_of, take_words
from distmorph.runs.configure import resolve
from distmorph.runs.inputs import Inputs, prepare
from distmorph.runs.stopping import StopRequest
from distmorph.runs.trials.tuning import Tuned
from distmorph.sampling.pool import Pool
from distmorph.sampling.replica import Replica, ReplicaPlan

FOLDS = 4
WEIGHTS = (10, 100, 1000)
FEWEST_FOR_A_TAGGER = 20


def fit_to_labels(inputs: Inputs, open_pool: PoolMaker, stop: StopRequest) -> Tuned:
    settings, labels = inputs.settings, inputs.labels
    assert labels is not None
    weights = [settings.data.annotation_weight] if settings.data.annotation_weight else WEIGHTS
    folds = np.random.default_rng(0).permutation(len(labels.indices)) % FOLDS
    with open_pool(False) as pool:
        shares = [
            _run_trial(inputs, labels, folds, *trial, pool, stop) for trial in enumerate(weights)
        ]
    trials = [
        {"annotation_weight": weight, "score": _held_out_score(inputs, labels, folds, own)}
        for weight, own in zip(weights, shares, strict=True)
    ]
    best = max(trials, key=lambda trial: trial["score"])["annotation_weight"]
    given = inputs.given
    if len(folds) >= FEWEST_FOR_A_TAGGER:
        pooled = zip(np.mean(shares, axis=0), range(FOLDS), strict=True)
        fitted = tagger.fit(
            inputs.training.words, [(x, labels.only(folds == f)) for x, f in pooled]
        )
        given = given._replace(tagger=fitted)
    chosen = resolve(settings.model_dump(), {"data.annotation_weight": best})
    return Tuned(prepare(chosen, inputs.word_list, inputs.gold, given), trials)


def _run_trial(
    inputs: Inputs,
    labels: Labels,
    folds: np.ndarray,
    number: int,
    weight: int,
    pool: Pool,
    stop: StopRequest,
) -> np.ndarray:
    """(fold, letter): the probability of a cut, in the chain that has not seen that fold."""
    settings, replicas = inputs.settings, range(FOLDS)
    sweeps = min(settings.sweeps, settings.model.trial_sweeps)
    schedule, burn_in = settings.schedule.model_copy(update={"length": sweeps}), 3 * sweeps // 4
    plans = {}
    for fold in replicas:
        seen = pin_labels(inputs.training.words, inputs.facts, labels.only(folds != fold), weight)
        model = settings.model.for_chain(fold + number)
        plan = ReplicaPlan(Replica, model, *seen, settings.seed, burn_in, fold, 1 + number)
        plans[fold] = plan, None
    pool.start(dict(plans))
    for done in range(sweeps):
        if stop:
            raise KeyboardInterrupt
        temperatures = {fold: schedule.temperature(fold + number, done + 1) for fold in replicas}
        pool.call("advance", {fold: (done, [own]) for fold, own in temperatures.items()})
    tallies = pool.call("tally", dict.fromkeys(replicas, ())).values()
    return np.array([votes / draws for votes, draws in tallies], np.float32)


def _held_out_score(inputs: Inputs, labels: Labels, folds: np.ndarray, shares: np.ndarray) -> float:
    """The F-score of the boundaries."""
    words = inputs.training.words
    lengths = np.diff(words.offsets)[labels.indices]
    found = (
        shares[folds.repeat(lengths), positions_of(words.offsets[labels.indices], lengths)] > 0.5
    )
    wanted = cuts_of(take_words(words, labels.indices).offsets, labels.splits) > 0
    return float(2 * (found & wanted).sum() / max(found.sum() + wanted.sum(), 1))
