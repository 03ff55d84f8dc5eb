"""The forest model."""

import pyarrow as pa
from measure import LOCAL, UNTRACKED

import distmorph
from distmorph.evaluation.families import best_match_scores
from distmorph.formats.lists.families import read_families

FOREST = ("--model", "forest")
SIZES = (2, 4, 8, 16, 32, 10**6)
ONE_CHAIN = ("--chains", 1, *LOCAL, *UNTRACKED)


def _pair_scores(bench, language, run):
    scores = distmorph.evaluate(bench.gold(language, kind="labels"), run, "pairs")
    return {name: f"{100 * scores[name]:.1f}" for name in ("precision", "recall", "f1")}


def accuracy(bench):
    bench.warm(*FOREST)
    for language in ("eng", "ger", "tur"):
        result = bench.train(bench.words(f"{language}-50k"), *FOREST, *UNTRACKED)
        alone = bench.train(bench.words(f"{language}-50k"), *FOREST, *ONE_CHAIN)
        yield {
            "list": language,
            **_pair_scores(bench, language, result.run),
            "f1 of one chain": _pair_scores(bench, language, alone.run)["f1"],
            "whole command, s": f"{result.seconds:.0f}",
        }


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


def _subtree_labels(model, most):
    """Each word's largest subtree of at most so many words."""
    trees = model.analyser.hierarchy()
    nodes = (trees.nodes[node] for root in trees.roots for node in trees.within(root, most))
    return {
        trees.stems[leaf] + trees.suffixes[leaf]: [str(node.first)]
        for node in nodes
        for leaf in range(node.first, node.end)
    }


def scores(bench):
    """The paradigms of each score, by the `families` metric, and the segmentation of each."""
    for score in ("paper", "normalised"):
        options, row = (*FOREST, *ONE_CHAIN, f"--set=model.score={score}"), {"score": score}
        for name in ("english", "portuguese", "turkish"):
            words = bench.data / "families" / f"{name}.txt"
            run = bench.train(words, *options).run
            gold, model = read_families(words.with_suffix(".gold")), distmorph.load(run)
            by_size = [best_match_scores(gold, _subtree_labels(model, n))["f1"] for n in SIZES]
            row[f"{name}, best subtrees"] = (
                f"{100 * max(by_size):.1f} ({SIZES[by_size.index(max(by_size))]})"
            )
        result = bench.train(bench.words("tur-50k"), *options)
        trees = pa.ipc.open_file(result.run / "trace.arrow").read_all()["trees"].to_pylist()
        row["Turkish pair F"] = _pair_scores(bench, "tur", result.run)["f1"]
        yield row | {"trees, first and last sweep": f"{trees[0]:,}, {trees[-1]:,}"}
