"""The forest model."""

import pyarrow as pa
from measure import LOCAL, UNTRACKED

import distmorph

FOREST = ("--model", "forest")
ONE_CHAIN = ("--chains", 1, *LOCAL, *UNTRACKED)


def _pair_scores(bench, language, run):
    scores = distmorph.evaluate(bench.gold(language, kind="labels"), run, "pairs")
    return {name: f"{100 * scores[name]:.1f}" for name in ("precision", "recall", "f1")}


def accuracy(bench):
    bench.warm(*FOREST)
    for language in ("eng", "ger", "tur"):
        result = bench.train(bench.words(f"{language}-50k"), *FOREST, *UNTRACKED)
        scores = _pair_scores(bench, language, result.run)
        yield {"list": language, **scores, "whole command, s": f"{result.seconds:.0f}"}


def speed(bench):
    """Whole runs of each length, so that the times are measured and include the first pass."""
    bench.warm(*FOREST)
    common = (bench.words("eng-50k"), *FOREST, *ONE_CHAIN, "--set", "data.sample=22000")
    for proposal, sweeps in (("mixed", 10), ("mixed", 40), ("blind", 40), ("blind", 200)):
        result = bench.train(*common, "--sweeps", sweeps, "--set", f"model.proposal={proposal}")
        trace = pa.ipc.open_file(result.run / "trace.arrow").read_all().to_pydict()
        seconds = result.summary["sampling_seconds"]
        yield {
            "proposal": proposal,
            "sweeps": sweeps,
            "s": f"{seconds:.1f}",
            "moves/s": f"{sum(trace['moves']) / seconds:,.0f}",
            "log joint": f"{trace['log_joint'][-1]:,.0f}",
        }


def large(bench):
    bench.warm(*FOREST)
    options = (*FOREST, *ONE_CHAIN, "--set", "data.sample=600000")
    result = bench.train(bench.words("eng-full"), *options, watch_memory=True)
    scores = _pair_scores(bench, "eng", result.run)
    pooled = distmorph.evaluate(bench.gold("eng"), result.run, "boundary")
    scores["boundary F"] = f"{100 * pooled['f1']:.1f}"
    yield {"s": f"{result.seconds:.0f}", "peak MB": result.megabytes, **scores}
