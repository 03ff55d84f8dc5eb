"""Learn from labels that the chains hold fixed, as they do when `data.annotation_weight` is set.

The run's own chains then give those words back, which shows the learner none of their mistakes. So
each of a few trial chains has one fold of the labels held out, and the learner corrects those.
"""

from functools import partial

import numpy as np

from distmorph.evaluation.boundaries import boundary_f_score
from distmorph.execution.pools import PoolMaker
from distmorph.execution.restarts import with_restarts
from distmorph.kernels.words import Words, cuts_of, letters_of, take_words
from distmorph.models.abilities import CanPin, is_pooled
from distmorph.runs.inputs import Inputs
from distmorph.runs.stopping import StopRequest
from distmorph.sampling.pool import Pool
from distmorph.sampling.replica import Replica, ReplicaPlan
from distmorph.segmentation.labels.given import nearest_cuts, warn_of_cuts_inside_letters
from distmorph.segmentation.labels.learner import GapFeatures, Learner
from distmorph.segmentation.labels.pinning import Labels, pin_labels
from distmorph.segmentation.pooling.probabilities import pooled_probabilities

FOLDS = 4


def fit_to_pinned_labels(
    inputs: Inputs, open_pool: PoolMaker, stop: StopRequest
) -> tuple[Inputs, float]:
    """Also gives the boundary F-score of the trial chains, on the labels that each did not see."""
    labels, training, annotations = inputs.labels, inputs.training, inputs.given.annotations
    assert labels is not None and annotations is not None
    warn_of_cuts_inside_letters(annotations, training.letters, training.alphabet)
    folds = np.random.default_rng(0).permutation(len(labels.indices)) % FOLDS
    work = partial(_run_trial, inputs, labels, folds, stop=stop)
    shares = with_restarts(open_pool, work, inputs.settings.execution.max_restarts)
    features, cuts = [], []
    for fold, votes in enumerate(shares[: len(folds)]):
        if is_pooled(inputs.settings.model):
            votes = pooled_probabilities(training.words, votes)
        learner, held_out = Learner(training.words, votes), labels.only(folds == fold)
        of_fold, probabilities = learner.known_features(held_out.indices)
        features.append(of_fold)
        cuts.append(nearest_cuts(held_out.options, probabilities))
    corrections = learner.fit(GapFeatures.join(features), np.concatenate(cuts)) if cuts else None
    fitted = inputs._replace(given=inputs.given._replace(corrections=corrections))
    return fitted, _held_out_score(training.words, labels, folds, shares)


def _held_out_score(words: Words, labels: Labels, folds: np.ndarray, shares: np.ndarray) -> float:
    lengths = np.diff(words.offsets)[labels.indices]
    letters = letters_of(words, labels.indices)
    found = shares[folds.repeat(lengths), letters] > 0.5
    wanted = cuts_of(take_words(words, labels.indices).offsets, labels.splits) > 0
    return boundary_f_score(found, wanted)


def _run_trial(
    inputs: Inputs, labels: Labels, folds: np.ndarray, pool: Pool, stop: StopRequest
) -> np.ndarray:
    """(fold, letter): the probability of a cut, in the chain that has not seen that fold."""
    settings, replicas = inputs.settings, range(FOLDS)
    assert isinstance(settings.model, CanPin)
    sweeps = min(settings.planned_sweeps, settings.model.trial_sweeps)
    schedule, burn_in = settings.schedule.model_copy(update={"length": sweeps}), 3 * sweeps // 4
    plans = {}
    for fold in replicas:
        others = labels.only(folds != fold)
        seen = pin_labels(inputs.training.words, inputs.corpus, others, settings.data.label_weight)
        model = settings.model.for_chain(fold)
        plan = ReplicaPlan(Replica, model, *seen, settings.seed, burn_in, fold, 1)
        plans[fold] = plan, None
    pool.start(dict(plans))
    for done in range(sweeps):
        if stop:
            raise KeyboardInterrupt
        steps = {fold: (done, [schedule.temperature(fold, done + 1)]) for fold in replicas}
        pool.call("advance", steps)
    tallies = pool.call("tally", dict.fromkeys(replicas, ())).values()
    return np.array([votes / draws for votes, draws in tallies], np.float32)
