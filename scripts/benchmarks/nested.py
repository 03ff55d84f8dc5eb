"""The default model."""

from statistics import fmean, median

from measure import LOCAL, UNTRACKED

import distmorph
from distmorph.formats.analyses import read_segmentations
from distmorph.tasks.reporting import reliability_of

LANGUAGES = ("eng", "fin", "tur")
SEEDS = range(3)
ALL_WORDS = ("--set", "data.most_words=null")


def _scores(bench, language, run):
    model, scores = distmorph.load(run), {}
    if len(language) > 3:
        gold = bench.data / "small-languages" / f"{language}.gold"
        return {"BPR F": distmorph.evaluate(gold, model)["f1"]}
    if language != "ger":
        gold = read_segmentations(bench.gold(language))
        scores["BPR F"] = distmorph.evaluate(gold, model)["f1"]
        scores["on the rest"] = distmorph.evaluate(bench.rest_of_gold(language), model)["f1"]
        scores["ECE"] = reliability_of(gold, model.analyser).error
    labels = bench.gold(language, kind="labels")
    return scores | {"pair F": distmorph.evaluate(labels, model, "pairs")["f1"]}


def _means(bench, language, words):
    runs = [bench.train(words, "--seed", seed) for seed in SEEDS]
    scores = [_scores(bench, language, one.run) for one in runs]
    means = {
        name: f"{100 * fmean(own[name] for own in scores):.1f}" if name in scores[0] else ""
        for name in ("BPR F", "on the rest", "pair F", "ECE")
    }
    return {
        "list": words.name,
        **means,
        "sweeps": " ".join(str(one.summary["sweeps"]) for one in runs),
        "sampling, s": f"{fmean(one.summary['sampling_seconds'] for one in runs):.0f}",
        "whole command, s": f"{fmean(one.seconds for one in runs):.0f}",
    }


def accuracy(bench):
    bench.warm()
    for language in (*LANGUAGES, "ger"):
        yield _means(bench, language, bench.words(f"{language}-50k"))
    for language in ("wixarika", "nahuatl"):
        yield _means(bench, language, bench.data / "small-languages" / f"{language}.txt")


def whole_list(bench):
    bench.warm()
    yield _means(bench, "eng", bench.words("eng-full"))


def overhead(bench):
    """Ray, checkpoints and MLflow: what they add to a run that hardly samples."""
    bench.warm()
    common = (bench.words("eng-full"), "--sweeps", 1, "--chains", 2)
    bare, full = bench.train(*common, *LOCAL, *UNTRACKED), bench.train(*common)
    rest = [one.seconds - one.summary["sampling_seconds"] for one in (bare, full)]
    yield {"s besides sampling, in one process": f"{rest[0]:.1f}", "with them": f"{rest[1]:.1f}"}


def throughput(bench):
    """Medians of three pairs of runs, since a shared machine's speed drifts."""
    bench.warm()
    common = (bench.words("eng-50k"), "--sweeps", 40, *UNTRACKED)
    on_ray = ("--chains", 2, "--executor", "ray", "--workers", 2)
    pairs = [
        (bench.train(*common, "--chains", 2, *LOCAL), bench.train(*common, *on_ray))
        for _ in range(3)
    ]
    speeds = [2 * one.summary["words"] / one.seconds_a_sweep for one, _ in pairs]
    gains = sorted(one.seconds_a_sweep / two.seconds_a_sweep for one, two in pairs)
    yield {
        "words/s, one core": f"{median(speeds):,.0f}",
        "two actors": f"{gains[1]:.2f}× ({gains[0]:.2f} to {gains[2]:.2f})",
    }
