"""Faults, and large inputs, on the two-node cluster of infra/local-cluster."""

import filecmp
import json
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.compute as pc
from measure import DISTMORPH, UNTRACKED
from pyarrow import parquet

import distmorph
from distmorph.formats.reading import read_word_lists
from distmorph.formats.settings import DataSettings
from distmorph.words.strings import join_lines

sys.path.append(str(Path(__file__).parents[2]))  # the servers are those that the tests use
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"

PORT = 7579
FAULTS = {"driver": 12, "node": 8, "actor": 28, "store": 26, "tracker": 26}
CORPUS_FILES, WORDS_A_FILE = 100, 3_400_000
MANY_WORDS = 10_000_000
ENDINGS = (
    "s ed ing er ers ly ness less ful ish y al ic ist ism ize able ment dom ship hood est en ous "
    "ive ity"
)


class Soak:
    """Runs one config again and again, on moto and an MLflow server, each behind a proxy."""

    def __init__(self, bench, cluster, store, tracker):
        self.cluster, self.store, self.tracker = cluster, store, tracker
        self.config, self.rng = bench.scratch / "soak.yaml", random.Random(0)
        self.settings = {
            "data.inputs": "wordfreq:en:1500",
            "chains": 1,
            "shards": 2,
            "sweeps": 600,
        }
        more = {"checkpoint.every_seconds": 1, "execution.max_restarts": 100}
        self.config.write_text(json.dumps(self.settings | more | {"tracking.uri": tracker.url}))

    def start(self, out):
        command = [
            *DISTMORPH,
            "run",
            self.config,
            "--out",
            out,
            "--ray-address",
            self.cluster["CLUSTER_ADDRESS"],
        ]
        return subprocess.Popen(command, env=self.cluster, stdout=subprocess.DEVNULL)

    def run(self, out, faults):
        """To its end. Takes faults from the list while it goes."""
        from tests.execution.nodes import join_second_node, kill_second_node
        from tests.storage.servers import HANG_UP, LOSE_ANSWER, SLOW_DOWN

        driver = self.start(out)
        while True:
            with suppress(subprocess.TimeoutExpired):
                if driver.wait(self.rng.uniform(1, 5) if faults else None):
                    sys.exit(f"The driver of {out} gave up.")
                return
            fault, seconds = faults.pop(), self.rng.uniform(1, 8)
            if fault == "driver":
                driver.kill()
                driver.wait()
                driver = self.start(out)
            elif fault == "node":
                kill_second_node(self.cluster)
                join_second_node(self.cluster)
            elif fault == "actor":
                if not kill_a_worker(self.cluster, "ray::Actor", self.rng):
                    faults.insert(self.rng.randint(0, len(faults)), fault)
            else:
                proxy = self.store if fault == "store" else self.tracker
                proxy.fail_for(seconds, self.rng.choice([SLOW_DOWN, HANG_UP, LOSE_ANSWER]))


def processes_of(cluster):
    processes = []
    for file in Path(cluster["CLUSTER_DIR"]).glob("*.pid"):
        with suppress(psutil.Error):
            processes += psutil.Process(int(file.read_text().split()[0])).children(recursive=True)
    return processes


def kill_a_worker(cluster, title, rng):
    """One of this cluster's own processes, whose title starts so. Returns whether there was one."""
    workers = []
    for process in processes_of(cluster):
        with suppress(psutil.Error):
            if " ".join(process.cmdline()).startswith(title):
                workers.append(process)
    with suppress(psutil.Error, IndexError):
        rng.choice(workers).send_signal(signal.SIGKILL)
        return True
    return False


def soak(bench):
    from tests.execution.nodes import local_cluster
    from tests.storage.servers import Proxy, downloaded, object_store
    from tests.support import outcome
    from tests.tracking.server import Server
    from tests.tracking.store import assert_mirrored

    faults, server = list(Counter(FAULTS).elements()), Server(bench.scratch)
    random.Random(0).shuffle(faults)
    server.start()
    try:
        with (
            object_store() as (store, variables),
            Proxy(server.port) as tracker,
            local_cluster(bench.scratch / "cluster", PORT, **variables) as cluster,
        ):
            os.environ.update(variables)
            runs = Soak(bench, cluster, store, tracker)
            calm = outcome(
                distmorph.train(
                    None, bench.scratch / "calm", settings=runs.settings, tracking_uri="none"
                )
            )
            while faults:
                out, before, began = f"s3://bucket/{len(faults)}", len(faults), time.monotonic()
                runs.run(out, faults)
                store.fault = tracker.fault = lambda *_: None
                runs.run(out, [])  # the mirror catches up, if the run ended while MLflow was down
                copy = downloaded(out, bench.scratch / str(before))
                assert_mirrored(copy, server.url)  # each point is there once
                yield {
                    "faults": before - len(faults),
                    "s": f"{time.monotonic() - began:.0f}",
                    "same bytes": outcome(copy) == calm,
                }
    finally:
        server.stop()


def write_corpus(bench, folder):
    """Words drawn by their counts from the whole English list, in three formats."""
    words, counts, _ = read_word_lists([bench.words("eng-full")], DataSettings())
    rng, bounds = np.random.default_rng(0), np.cumsum(counts) / counts.sum()
    folder.mkdir(parents=True)
    for number in range(CORPUS_FILES):
        tokens = words.take(np.searchsorted(bounds, rng.random(WORDS_A_FILE)))
        lists = pa.LargeListArray.from_arrays(np.arange(0, WORDS_A_FILE + 1, 100), tokens)
        lines = pc.binary_join(lists, pa.scalar(" ", tokens.type))
        if number % 10 == 8:
            parquet.write_table(
                pa.table({"text": lines}), folder / f"{number:03}.parquet", compression="none"
            )
        elif number % 10 == 9:
            records = (json.dumps({"text": line}) + "\n" for line in lines.to_pylist())
            (folder / f"{number:03}.jsonl").write_text("".join(records))
        else:
            (folder / f"{number:03}.txt").write_text(".\n".join(lines.to_pylist()))


def peak_memory(process):
    """In bytes, with the shared pages that it has touched."""
    with suppress(OSError, IndexError):
        status = Path(f"/proc/{process.pid}/status").read_text()
        return 1024 * int(status.split("VmHWM:")[1].split()[0])
    return 0


def drive(arguments, cluster, victim=None):
    """The seconds and the peak resident memory of the driver alone, and that of any Ray process."""
    began, peak, workers_peak = time.monotonic(), 0, 0
    joining = "--ray-address", cluster["CLUSTER_ADDRESS"]
    driver = psutil.Popen(
        map(str, [*DISTMORPH, *arguments, *joining]), env=cluster, stdout=subprocess.DEVNULL
    )
    while driver.poll() is None:
        peak = max(peak, peak_memory(driver))
        workers_peak = max(workers_peak, *map(peak_memory, processes_of(cluster)))
        if victim and time.monotonic() > began + 25 and kill_a_worker(cluster, victim, random):
            victim = None
        time.sleep(0.5)
    if driver.returncode or victim:
        sys.exit("The driver failed, or ended before a worker could be killed.")
    return {
        "s": round(time.monotonic() - began),
        "driver MB": round(peak / 1e6),
        "worker MB": round(workers_peak / 1e6),
    }


def corpus(bench):
    from tests.execution.nodes import local_cluster

    whole, tenth = bench.scratch / "whole", bench.scratch / "tenth"
    write_corpus(bench, whole)
    tenth.mkdir()
    for file in sorted(whole.iterdir())[: CORPUS_FILES // 10]:
        (tenth / file.name).hardlink_to(file)
    with local_cluster(bench.scratch / "cluster", PORT) as cluster:
        for folder, victim in ((tenth, None), (whole, "ray::Map")):
            run, out = (bench.scratch / f"{folder.name}-{name}" for name in ("run", "out"))
            size = {"MB": round(sum(file.stat().st_size for file in folder.iterdir()) / 1e6)}
            yield (
                size
                | {"step": "count and train"}
                | drive(["train", folder, "--out", run, *UNTRACKED], cluster, victim)
            )
            yield (
                size
                | {"step": "segment"}
                | drive(["segment", run, folder, "--text", "--out", out], cluster, victim)
            )
    here, began = bench.train(whole, *UNTRACKED), time.monotonic()
    subprocess.run(
        [*DISTMORPH, "segment", here.run, whole, "--text", "--out", bench.scratch / "here"],
        check=True,
    )
    pairs = [(here.run / name, run / name) for name in ("model.arrow", "segmentations.tsv")]
    pairs += [(bench.scratch / "here" / file.name, out / file.name) for file in whole.iterdir()]
    is_same = all(filecmp.cmp(*pair, shallow=False) for pair in pairs)
    yield size | {
        "step": f"on one machine; same bytes: {is_same}",
        "s": f"{here.seconds:.0f} + {time.monotonic() - began:.0f}",
    }


def write_many_words(bench, file):
    """English words of up to ten letters, each with every ending, until there are enough."""
    words = read_word_lists([bench.words("eng-full")], DataSettings()).words
    stems = words.filter(pc.match_substring_regex(words, "^[a-z]{2,10}$")).cast(pa.string())
    forms = [pc.binary_join_element_wise(stems, ending, "") for ending in ("", *ENDINGS.split())]
    distinct = pc.unique(pa.concat_arrays(forms))[:MANY_WORDS]
    file.write_bytes(join_lines([distinct.cast(pa.large_string())]))
    return file


def ten_million(bench):
    """One chain samples every word. Memory does not depend on the sweeps."""
    from tests.execution.nodes import local_cluster

    words, run = write_many_words(bench, bench.scratch / "words.txt"), bench.scratch / "run"
    options = "--set=data.most_words=null", "--chains=1", "--shards=8", "--sweeps=3", *UNTRACKED
    with local_cluster(bench.scratch / "cluster", PORT) as cluster:
        metrics = drive(["train", words, *options, "--out", run], cluster)
    summary = json.loads((run / "summary.json").read_text())
    with (run / "segmentations.tsv").open("rb") as lines:
        yield {
            "words": f"{summary['words']:,}",
            "lines": f"{sum(1 for _ in lines):,}",
            "sampling s": round(summary["sampling_seconds"]),
            **metrics,
        }
