"""Shards and large lists."""

import time
import tracemalloc
from collections import Counter
from contextlib import ExitStack, closing

from measure import UNTRACKED
from nested import ALL_WORDS
from ray import cloudpickle

import distmorph
from distmorph.execution.host import Host
from distmorph.execution.pools import executor
from distmorph.runs.configure import resolve
from distmorph.runs.inputs import read_inputs
from distmorph.sampling.chains import Chains
from distmorph.sampling.sharded import ShardedChains

SWEEPS = 20
MANY_SHARDS = 16


def f_score(bench, language, run):
    return f"{100 * distmorph.evaluate(bench.gold(language), run)['f1']:.1f}"


def shard_accuracy(bench):
    """One chain on the whole English list, and the default run on the Turkish one."""
    for shards in (1, 2, MANY_SHARDS):
        options = ("--shards", shards, *UNTRACKED)
        english = bench.train(bench.words("eng-full"), "--chains", 1, *ALL_WORDS, *options)
        turkish = bench.train(bench.words("tur-50k"), *options)
        yield {
            "shards": shards,
            "English BPR F": f_score(bench, "eng", english.run),
            "Turkish BPR F": f_score(bench, "tur", turkish.run),
        }


def _whole_english(bench, shards, where="local", chains=1):
    settings = {"data.inputs": [str(bench.words("eng-full"))], "data.most_words": None}
    settings |= {"chains": chains, "shards": shards, "sweeps": SWEEPS, "execution.executor": where}
    return read_inputs(resolve(settings))


def _started(inputs, pool):
    plan = inputs.sampling_plan()
    chains = (ShardedChains if plan.shards > 1 else Chains)(plan, pool)
    chains.start({}, {})
    return chains


def _seconds_in_turn(chains_by_name):
    """The mean seconds of one chain's sweep. They take turns, as a machine's speed drifts."""
    seconds = Counter()
    for sweep in range(SWEEPS):
        for name, chains in chains_by_name.items():
            began = time.perf_counter()
            chains.advance(sweep, sweep + 1)
            seconds[name] += (time.perf_counter() - began) / SWEEPS / chains.plan.chains
    return seconds


def shard_speed(bench):
    """Two whole chains share nothing, so they show what this machine's second core can give."""
    bench.warm("--shards", 2)
    cases = {"unsharded": (1, "local"), "two on threads": (2, "local"), "two on Ray": (2, "ray")}
    cases["two whole chains, for each"] = 1, "local", 2
    with ExitStack() as stack:
        chains = {}
        for name, case in cases.items():
            inputs = _whole_english(bench, *case)
            pools = executor(inputs.settings.execution, inputs.resources(), lambda: False)
            chains[name] = _started(inputs, stack.enter_context(stack.enter_context(pools)()))
        seconds = _seconds_in_turn(chains)
    for name, of_case in seconds.items():
        gain = seconds["unsharded"] / of_case
        yield {"shards": name, "s a sweep": f"{of_case:.2f}", "times as fast": f"{gain:.2f}"}


class TimingHost(Host):
    """Calls one replica at a time. Each step would wait for its slowest one."""

    def __init__(self):
        super().__init__()
        self.slowest, self.all, self.megabytes = Counter(), Counter(), Counter()

    def call(self, method, arguments):
        results, seconds = {}, []
        for replica, its_arguments in arguments.items():
            began = time.perf_counter()
            results |= super().call(method, {replica: its_arguments})
            seconds.append(time.perf_counter() - began)
        step = f"reduce {its_arguments[0] + 1}" if method == "reduce" else method
        self.slowest[step] += max(seconds) / SWEEPS
        self.all[step] += sum(seconds) / SWEEPS
        buffers = []  # as on Ray, the arrays are not copied into the pickle
        cloudpickle.dumps(results, protocol=5, buffer_callback=buffers.append)
        self.megabytes[step] += sum(buffer.raw().nbytes for buffer in buffers) / 1e6 / SWEEPS
        return results


def shard_steps(bench):
    """What a sweep would take with a core for each shard, if messages took no time."""
    bench.warm("--shards", 2)
    hosts = {shards: TimingHost() for shards in (MANY_SHARDS, 4 * MANY_SHARDS)}
    chains = {shards: _started(_whole_english(bench, shards), hosts[shards]) for shards in hosts}
    chains[1] = _started(_whole_english(bench, 1), Host())
    for host in hosts.values():
        host.slowest, host.all, host.megabytes = Counter(), Counter(), Counter()
    seconds = _seconds_in_turn(chains)
    for shards, host in hosts.items():
        serial = seconds[shards] - host.all.total()  # with the time of this measuring
        total = host.slowest.total() + serial
        yield {
            "shards": shards,
            **{f"{step}, ms": f"{1000 * each:.0f}" for step, each in host.slowest.items()},
            "driver, ms": f"{1000 * serial:.0f}",
            "unsharded, ms": f"{1000 * seconds[1]:.0f}",
            "times as fast": f"{seconds[1] / total:.1f}",
            "work of all, ms": f"{1000 * host.all.total():.0f}",
            **{f"{step}, MB": f"{size:.0f}" for step, size in host.megabytes.items() if size},
        }


def shard_memory(bench):
    """All that Python and NumPy allocate for the replicas, at its peak over four sweeps."""
    bench.warm("--shards", 2)
    for shards in (1, MANY_SHARDS):
        inputs = _whole_english(bench, shards)
        with closing(Host()) as host:
            tracemalloc.start()
            chains = _started(inputs, host)
            chains.advance(0, 4)
            now, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        yield {"shards": shards, "peak MB": round(peak / 1e6), "at the end": round(now / 1e6)}
