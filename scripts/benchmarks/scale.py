"""Shards and large lists."""

from unittest.mock import patch

from measure import LOCAL, UNTRACKED
from nested import ALL_WORDS
from ray import cloudpickle

import distmorph
from distmorph.execution.ray_pool import RayPool
from distmorph.formats.reading import read_word_lists
from distmorph.formats.settings import DataSettings
from distmorph.models.nested.shard import NestedShard


def f_score(bench, language, run):
    return f"{100 * distmorph.evaluate(bench.gold(language), run)['f1']:.1f}"


def shard_accuracy(bench):
    for shards in (1, 2, 8):
        result = bench.train(bench.words("tur-50k"), "--chains", 2, "--shards", shards, *UNTRACKED)
        yield {"shards": shards, "Turkish BPR F": f_score(bench, "tur", result.run)}


def shard_speed(bench):
    bench.warm("--shards", 2)
    words, sweeps, through_driver = bench.words("eng-full"), 20, []
    one = bench.train(words, "--chains", 1, "--sweeps", sweeps, *ALL_WORDS, *LOCAL, *UNTRACKED)
    options = {"chains": 1, "shards": 2, "sweeps": sweeps, "tracking_uri": "none"}
    options["settings"] = {"data.most_words": None, "checkpoint.every_seconds": 10**6}
    changes, call, exchanged = NestedShard.changes, RayPool.call, []

    def counted_changes(shard):
        arrays = changes(shard)
        exchanged.append(sum(array.nbytes for array in arrays.values()))
        return arrays

    def counted_call(pool, method, arguments):
        results = call(pool, method, arguments)
        if method == "merge":
            through_driver.append(len(cloudpickle.dumps((arguments, results))))
        return results

    # The shards exchange the same bytes on threads, where they can be counted.
    with patch.object(NestedShard, "changes", counted_changes):
        threads = distmorph.train(words, bench.scratch / "threads", executor="local", **options)
    with patch.object(RayPool, "call", counted_call):
        actors = distmorph.train(words, bench.scratch / "actors", executor="ray", **options)
    gains = [
        one.seconds_a_sweep * sweeps / x.summary["sampling_seconds"] for x in (threads, actors)
    ]
    yield {
        "s a sweep, 1 shard": f"{one.seconds_a_sweep:.2f}",
        "gain of 2 on threads": f"{gains[0]:.2f}×",
        "on Ray": f"{gains[1]:.2f}×",
        "MB in the first merge": f"{sum(exchanged[:2]) / 1e6:.1f}",
        "in the last sweep": f"{sum(exchanged[-4:]) / 1e6:.1f}",
        "in all": f"{sum(exchanged) / 1e6:.0f}",
        "through the driver": f"{sum(through_driver) / 1e6:.2f}",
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
