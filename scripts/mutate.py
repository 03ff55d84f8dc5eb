"""Break a copy of the package in one way at a time, and check that a test notices."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
TESTS_FAILED = 1  # pytest's exit status


class Mutation(NamedTuple):
    file: str
    old: str
    new: str
    tests: str  # a file, and a pattern for the names of the tests in it

    def apply(self, package: Path) -> str:
        text = (package / self.file).read_text("utf-8")
        if text.count(self.old) != 1:
            sys.exit(f"{self.file} must have {self.old!r} once.")
        return text.replace(self.old, self.new)


TEMPERED = "sampling/test_tempered.py"
NESTED = "models/nested/test_exactness.py"
PRIORS = "models/nested/test_priors.py"
MUTATIONS = {
    "a word counts for itself": Mutation(
        "models/lexicon/caches.py",
        "_count(choices, uses, chosen[word], -1)",
        "pass",
        "models/lexicon/test_exactness.py",
    ),
    "swaps ignore annealing": Mutation(
        "sampling/tempered.py", "log_joints, scale)", "log_joints, 1.0)", f"{TEMPERED} annealing"
    ),
    "swaps go the wrong way": Mutation(
        "sampling/ladder.py", "-np.diff(self.betas)", "np.diff(self.betas)", f"{TEMPERED} is_exact"
    ),
    "ladder never refits": Mutation(
        "sampling/tempered.py", "ladder.refit(moves_top=", "dict(moves_top=", f"{TEMPERED} refits"
    ),
    "cold rung alone is fitted": Mutation(
        "sampling/tempered.py",
        "join_fitted(fitted)",
        "join_fitted(fitted[:1])",
        f"{TEMPERED} adopt",
    ),
    "tallies stay with replicas": Mutation(
        "sampling/tempered.py",
        "(by_rung,) for chain",
        "(by_rung[:1],) for chain",
        "models/paradigms/test_use.py every_kept",
    ),
    "shards vote out of place": Mutation(
        "sampling/chains.py",
        "zip(self.words_by_shard, tallies, strict=True)",
        "zip(self.words_by_shard, tallies[:1], strict=False)",
        "sampling/test_sharded.py votes",
    ),
    "shard drops a change of split alone": Mutation(
        "models/nested/sharding/changes.py",
        " | (rows[number].split != SAME_SPLIT)",
        "",
        "models/nested/test_shard.py resplit",
    ),
    "shard leaves a word out of its excerpt": Mutation(
        "models/nested/sharding/moves.py",
        "    add_word(lexicon, lattice.spans, word, weight, old)\n",
        "",
        "models/nested/test_shard.py last_word",
    ),
    "shard forgets the split of a word's own type": Mutation(
        "models/nested/sharding/moves.py",
        "split_of(state.snapshot, word[start:end], part)",
        "SAME_SPLIT",
        "models/nested/test_shard.py redrawn",
    ),
    "shard keeps the masses that the last word changed": Mutation(
        "models/nested/sharding/moves.py",
        "min(kept, affected, affected_before)",
        "min(kept, affected)",
        "models/nested/test_shard.py last_word",
    ),
    "shard keeps the masses that this word changes": Mutation(
        "models/nested/sharding/moves.py",
        "min(kept, affected, affected_before)",
        "min(kept, affected_before)",
        "models/nested/test_shard.py last_word",
    ),
    "shard counts a recurring string twice": Mutation(
        "models/nested/sharding/excerpt.py",
        "return other",
        "return hit",
        "models/nested/test_shard.py redrawn",
    ),
    "nested ignores temperature": Mutation(
        "models/nested/state.py", "masses_at(beta,", "masses_at(1.0,", f"{NESTED} types-0.6"
    ),
    "nested redraw drops a term": Mutation(
        "models/nested/moves.py",
        "return log_ratio + math.log(ratio)",
        "return log_ratio",
        f"{NESTED} redraw_words",
    ),
    "nested resplit drops a term": Mutation(
        "models/nested/moves.py",
        "metropolis_accept(masses.beta, math.log(ratio), rng)",
        "metropolis_accept(masses.beta, 0.0, rng)",
        f"{NESTED} resplit_types",
    ),
    "nested forgets which sites could be split": Mutation(
        "models/nested/morph_moves.py", " + log_choices + gumbel", " + gumbel", f"{NESTED} merging"
    ),
    "nested splits the first sites": Mutation(
        "models/nested/morph_moves.py",
        "uniform(rng) * (last - site) < number",
        "number > 0",
        f"{NESTED} merging",
    ),
    "nested cuts long roots short": Mutation(
        "models/nested/lattice.py", "while end > LENGTHS:", "while False:", f"{NESTED} longer"
    ),
    "nested forgets the longest roots": Mutation(
        "models/nested/lattice.py", "more[6] + more[LONG]", "more[6]", f"{NESTED} longer"
    ),
    "nested draws concentrations untempered": Mutation(
        "models/nested/priors.py",
        "scores = beta * log_partitions(",
        "scores = log_partitions(",
        f"{PRIORS} means",
    ),
    "nested takes the likeliest hyperparameters": Mutation(
        "models/nested/priors.py",
        " + rng.gumbel(size=len(log_weights))",
        "",
        f"{PRIORS} whole_sweeps",
    ),
    "nested draws letters untempered": Mutation(
        "models/nested/root_letters.py", "beta * counts.steps", "counts.steps", f"{PRIORS} means"
    ),
    "nested draws odds with the wrong latent times": Mutation(
        "models/nested/root_letters.py",
        "gamma(endings[GOES_ON] + stops)",
        "gamma(endings[GOES_ON])",
        f"{PRIORS} means",
    ),
    "forest drops its Hastings ratio": Mutation(
        "models/forest/moves.py",
        "joint_ratio * reverse:",
        "joint_ratio * forward:",
        "models/forest/test_exactness.py mixed",
    ),
    "the normalised forest forgets its trees' sizes": Mutation(
        "models/forest/scores.py",
        "gain = _log_place(state, root) - state.logs.of_size",
        "gain = -state.logs.of_size",
        "models/forest/test_exactness.py normalised",
    ),
    "stem and suffix ignore temperature": Mutation(
        "models/stem_suffix/moves.py",
        "else value**weights.beta",
        "else value",
        "models/stem_suffix/test_sampler.py posterior",
    ),
    "paradigms skips Monte Carlo EM": Mutation(
        "models/paradigms/sampler.py",
        "self.strings.refit(seated, shown)",
        "pass",
        "models/paradigms/test_use.py monte_carlo",
    ),
    "paradigms ignores temperature": Mutation(
        "models/paradigms/sampler.py",
        "float(beta), rng",
        "1.0, rng",
        "models/paradigms/test_exactness.py runs_use",
    ),
}


def is_caught(mutation: Mutation, copy: Path) -> bool:
    file = copy / "distmorph" / mutation.file
    tests, pattern = mutation.tests.split()
    file.write_text(mutation.apply(ROOT / "distmorph"), "utf-8")
    command = [sys.executable, "-B", "-m", "pytest", "-x", "-q", f"tests/{tests}", "-k", pattern]
    result = subprocess.run(
        command,
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy)},
        capture_output=True,
        check=False,
    )
    shutil.copyfile(ROOT / "distmorph" / mutation.file, file)
    return result.returncode == TESTS_FAILED and b"assert" in result.stdout


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        missed = 0
        for folder in ("distmorph", "tests"):
            shutil.copytree(
                ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__")
            )
        shutil.copy(ROOT / "pyproject.toml", copy)
        for name in sys.argv[1:] or MUTATIONS:
            was_caught = is_caught(MUTATIONS[name], copy)
            print("caught" if was_caught else "MISSED", name, flush=True)
            missed += not was_caught
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
