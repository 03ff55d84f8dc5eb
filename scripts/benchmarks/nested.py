"""The default model."""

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
    bench.warm()
    for language in LANGUAGES:
        common = (bench.words(f"{language}-50k"), "--sweeps", 50, "--set", "schedule.start=1.6")
        one = bench.train(*common, *UNTRACKED, "--chains", 1, *LOCAL)
        two = bench.train(*common, *UNTRACKED, "--chains", 2, "--executor", "ray", "--workers", 2)
        yield {
            "list": language,
            "words/s, one chain": f"{one.summary['words'] / one.seconds_a_sweep:,.0f}",
            "two chains on two actors": f"{2 * one.seconds_a_sweep / two.seconds_a_sweep:.2f}×",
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
