"""The default model."""

from statistics import median

from measure import LOCAL, UNTRACKED

import distmorph

LANGUAGES = ("eng", "fin", "tur")


def accuracy(bench):
    bench.warm()
    for language in LANGUAGES:
        result = bench.train(bench.words(f"{language}-50k"))
        scores, summary = distmorph.evaluate(bench.gold(language), result.run), result.summary
        sampled = summary["words"] * len(summary["chains"]) / result.seconds_a_sweep
        yield {
            "list": language,
            **{name: f"{100 * scores[name]:.1f}" for name in ("precision", "recall", "f1")},
            "whole command, s": f"{result.seconds:.0f}",
            "words/s on all cores": f"{sampled:,.0f}",
        }


def throughput(bench):
    """Medians of three pairs of runs, since a shared machine's speed drifts."""
    bench.warm()
    common = (bench.words("eng-50k"), "--sweeps", 60, "--set", "schedule.start=1.6", *UNTRACKED)
    on_ray = ("--chains", 2, "--executor", "ray", "--workers", 2)
    pairs = [
        (bench.train(*common, "--chains", 1, *LOCAL), bench.train(*common, *on_ray))
        for _ in range(3)
    ]
    speeds = [one.summary["words"] / one.seconds_a_sweep for one, _ in pairs]
    gains = sorted(2 * one.seconds_a_sweep / two.seconds_a_sweep for one, two in pairs)
    yield {
        "words/s, one chain": f"{median(speeds):,.0f}",
        "two chains on two actors": f"{gains[1]:.2f}× ({gains[0]:.2f} to {gains[2]:.2f})",
    }


def memory(bench):
    bench.warm()
    options = ("--chains", 1, "--sweeps", 20, *LOCAL, *UNTRACKED)
    result = bench.train(bench.words("eng-full"), *options, watch_memory=True)
    yield {
        "words": f"{result.summary['words']:,}",
        "peak MB": result.megabytes,
        "s a sweep": f"{result.seconds_a_sweep:.2f}",
        "model.arrow, MB": f"{(result.run / 'model.arrow').stat().st_size / 1e6:.1f}",
    }
