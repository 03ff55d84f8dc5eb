"""Store a tiny run of each model in the present format: python -m tests.storage.make_samples

A sample that exists is kept.
"""

import contextlib
import shutil
import tempfile
from pathlib import Path

from distmorph.models.registry import MODELS
from distmorph.storage.versions import FORMAT_VERSION
from tests.support import quick_train

WORDS = [stem + end for stem in ("bab", "abba", "baab", "aab") for end in ("", "a", "ob")]
SEEDS = "bab\tbaba\tA\nbab\tbabob\tB\nabba\tabbaa\tA\naab\t\tA\n"

for name in MODELS:
    sample = Path(__file__).parent.absolute() / "samples" / str(FORMAT_VERSION) / name
    if not sample.exists():
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            Path("seeds.tsv").write_text(SEEDS)
            settings = {"model.seeds": "seeds.tsv"} if name == "paradigms" else {}
            quick_train(WORDS, name, model=name, chains=1, sweeps=6, settings=settings)
            shutil.copytree(name, sample, ignore=shutil.ignore_patterns(".*"))
