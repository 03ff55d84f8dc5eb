"""Run benchmarks one after another, and print each as a Markdown table."""

import argparse
import tempfile
from pathlib import Path

import breadth
import cluster
import daily
import effort
import forest
import glossing
import labels
import learning
import nested
import paradigms
import peers
import reading
import reviewing
import scale
import search
import stem_suffix
import sweeps
import tempering
from measure import Bench, print_rows

BENCHMARKS = {
    "languages": breadth.accuracy,
    "long-runs": sweeps.long_runs,
    "effort-small": effort.small_lists,
    "effort-large": effort.large_list,
    "unseen": nested.unseen,
    "morphemes": nested.morphemes,
    "search": search.accuracy,
    "search-speed": search.speed,
    "search-long": daily.long_text_terms,
    "families": breadth.families,
    "gloss": glossing.accuracy,
    "gloss-growth": glossing.growth,
    "review": reviewing.effort,
    "review-speed": reviewing.speed,
    "learn": learning.curves,
    "learn-speed": learning.speed,
    "throughput": nested.throughput,
    "whole-list": nested.whole_list,
    "start-up": nested.start_up,
    "labels": labels.ours,
    "labels-morfessor": labels.morfessors,
    "reading": reading.growth,
    "one-file": reading.one_file,
    "text": daily.text,
    "tokenizers": daily.tokenizers,
    "shard-speed": scale.shard_speed,
    "shard-accuracy": scale.shard_accuracy,
    "shard-steps": scale.shard_steps,
    "shard-memory": scale.shard_memory,
    "soak": cluster.soak,
    "corpus": cluster.corpus,
    "ten-million": cluster.ten_million,
    "tempering": tempering.beside_annealing,
    "population": tempering.population,
    "peers": peers.side_by_side,
    "mdl-costs": peers.costs,
    "gold-sizes": peers.gold_sizes,
    "mdl-large": peers.large,
    "stem-suffix-speed": stem_suffix.speed,
    "stem-suffix-memory": stem_suffix.memory,
    "forest-accuracy": forest.accuracy,
    "forest-scores": forest.scores,
    "forest-target": forest.target,
    "forest-speed": forest.speed,
    "paradigms": paradigms.cost,
    "completion": paradigms.completion,
    "from-lemmas": paradigms.from_lemmas,
}

parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("data", type=Path, help="a folder laid out as docs/performance.md describes")
parser.add_argument("names", nargs="*", help=f"some of {', '.join(BENCHMARKS)}; by default all")
parser.add_argument(
    "--runs", type=Path, default=Path("runs/benchmarks"), help="where runs are kept"
)
arguments = parser.parse_args()
if not (arguments.data / "wordlists").is_dir():
    parser.error(f"{arguments.data} has no wordlists folder")
for name in set(arguments.names) - set(BENCHMARKS):
    parser.error(f"there is no benchmark {name!r}")

for name in arguments.names or BENCHMARKS:
    print(f"\n{name}\n")
    with tempfile.TemporaryDirectory() as scratch:
        print_rows(BENCHMARKS[name](Bench(arguments.data, Path(scratch), arguments.runs)))
