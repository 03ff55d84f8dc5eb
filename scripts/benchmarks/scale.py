"""Shards, large lists and tempering."""

import time
from statistics import fmean
from unittest.mock import patch

from measure import LOCAL, UNTRACKED
from nested import ALL_WORDS

import distmorph
from distmorph.formats.reading import read_word_lists
from distmorph.formats.settings import DataSettings
from distmorph.sampling.sharded import ShardedChains


def f_score(bench, language, run):
    return f"{100 * distmorph.evaluate(bench.gold(language), run)['f1']:.1f}"


def shard_accuracy(bench):
    for shards in (1, 2, 8):
        result = bench.train(bench.words("tur-50k"), "--chains", 2, "--shards", shards, *UNTRACKED)
        yield {"shards": shards, "Turkish BPR F": f_score(bench, "tur", result.run)}


def shard_speed(bench):
    bench.warm("--shards", 2)
    words, sweeps, sent, clocks = bench.words("eng-full"), 20, [], []
    one = bench.train(words, "--chains", 1, "--sweeps", sweeps, *ALL_WORDS, *LOCAL, *UNTRACKED)
    merge = ShardedChains._merge

    def counted_merge(chains, changes, ended_sweep):
        sent.append(sum(array.nbytes for shard in changes.values() for array in shard.values()))
        clocks.append((time.process_time(), time.perf_counter()))
        return merge(chains, changes, ended_sweep)

    with patch.object(ShardedChains, "_merge", counted_merge):
        two = distmorph.train(
            words,
            bench.scratch / "two",
            chains=1,
            shards=2,
            sweeps=sweeps,
            tracking_uri="none",
            settings={"data.most_words": None},
        )
    seconds = two.summary["sampling_seconds"] / sweeps
    driver, wall = (late - early for early, late in zip(clocks[1], clocks[-1], strict=True))
    yield {
        "s a sweep, 1 shard": f"{one.seconds_a_sweep:.2f}",
        "2 shards": f"{seconds:.2f}",
        "gain": f"{one.seconds_a_sweep / seconds:.2f}×",
        "MB in the first merge": f"{sent[0] / 1e6:.1f}",
        "MB merged in the last sweep": f"{sum(sent[-((len(sent) - 1) // sweeps) :]) / 1e6:.1f}",
        "driver's CPU share": f"{driver / wall:.1%}",
    }


def millions(bench):
    bench.warm()
    lists = [bench.words(name) for name in ("eng-full", "ger-large", "fin-large")]
    tenth = bench.scratch / "tenth.txt"
    tenth.write_text("\n".join(read_word_lists(lists, DataSettings()).words[::10].to_pylist()))
    options = ("--chains", 1, "--sweeps", 6, *ALL_WORDS, *UNTRACKED)
    for inputs, shards in (([tenth], 1), (lists, 1), (lists, 2)):
        result = bench.train(*inputs, "--shards", shards, *options, watch_memory=True)
        yield {
            "words": f"{result.summary['words']:,}",
            "shards": shards,
            "s a sweep": f"{result.seconds_a_sweep:.2f}",
            "peak MB, all processes": result.megabytes,
        }


def tempering(bench):
    """Four replicas each way, so the same number of sweeps."""
    for chains, rungs in ((4, 1), (1, 4)):
        options = (
            "--chains",
            chains,
            "--set",
            f"tempering.rungs={rungs}",
            "--sweeps",
            40,
            *UNTRACKED,
        )
        result = bench.train(bench.words("tur-50k"), *options)
        ladder = result.summary.get("tempering", [{}])[0]
        yield {
            "chains × rungs": f"{chains} × {rungs}",
            "sampling s": f"{result.summary['sampling_seconds']:.0f}",
            "mean log joint": f"{fmean(c['log_joint'] for c in result.summary['chains']):,.0f}",
            "BPR F": f_score(bench, "tur", result.run),
            "swap rates": " ".join(f"{rate:.2f}" for rate in ladder.get("swap_rates", [])),
            "round trips": ladder.get("round_trips", ""),
        }
