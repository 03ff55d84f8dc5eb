"""Store a tiny run of each model in the present format: python -m tests.storage.make_samples

A sample that exists is kept.
"""

import contextlib
import json
import shutil
import tempfile
from pathlib import Path

import distmorph
from distmorph.models.registry import MODELS
from distmorph.storage.versions import FORMAT_VERSION
from tests.support import quick_train

WORDS = [stem + end for stem in ("bab", "abba", "baab", "aab") for end in ("", "a", "ob")]
SEEDS = "bab\tbaba\tA\nbab\tbabob\tB\nabba\tabbaa\tA\naab\t\tA\n"

ENDS = ("", "a", "ob", "ab")
LABELLED = [(stem, end) for stem in ("bab", "abba", "baab", "aab", "obba", "boob") for end in ENDS]
GLOSSED = (
    "".join(
        f"\\t {stem}{end} bab\n\\m {stem}-{end} bab\n"
        f"\\g {stem}s-{end.upper()} babs\n\\l the {stem}s\n\n"
        for stem, end in LABELLED * 2
        if end
    )
    + "\\t Boobaab obabob\n\\l the obabs\n\n\\t aaba obaba\n"
)
PROBES = ["baba", "obabob", "aabab", "boobaab", "x"]
HOME = Path(__file__).parent.absolute() / "samples" / str(FORMAT_VERSION)
OPTIONS = {name: {"model": name} for name in MODELS}
OPTIONS["paradigms"]["settings"] = {"model.seeds": "seeds.tsv"}
OPTIONS["labelled"] = {"settings": {"data.annotations": "labels.tsv"}}
OPTIONS["pinned"] = {"settings": {"data.annotations": "labels.tsv", "data.annotation_weight": 10}}

answers_file = HOME / "answers.json"
answers = json.loads(answers_file.read_text()) if answers_file.exists() else {}
for name, options in OPTIONS.items():
    if not (HOME / name).exists():
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            Path("seeds.tsv").write_text(SEEDS)
            Path("labels.tsv").write_text("".join(f"{a}{b}\t{a} {b}\n" for a, b in LABELLED))
            Path("glossed.txt").write_text(GLOSSED)
            if name == "lexicon":
                few = {"chains": 1, "sweeps": 6, "tracking.uri": "none"}
                glossed = distmorph.gloss("glossed.txt", save=name, settings=few)
                (HOME / "glossed.txt").write_text(GLOSSED)
                (HOME / "glosses.json").write_text(json.dumps(glossed["sentences"][-2:]))
                model = distmorph.load(name)
            else:
                model = quick_train(WORDS, name, chains=1, sweeps=6, **options).model
            shutil.copytree(name, HOME / name, ignore=shutil.ignore_patterns(".*"))
        answers[name] = {word: model.probabilities(word) for word in PROBES}
        answers_file.write_text(json.dumps(answers))
        if name == "nested":
            lexicon = {
                word: {
                    "roles": [role for _, role in model.roles(word)],
                    "family": model.family(word),
                    "terms": model.terms(word),
                }
                for word in PROBES
            }
            (HOME / "lexicon.json").write_text(json.dumps(lexicon))
        if name == "paradigms":
            tables = {"cells": model.cells(PROBES, nbest=3), "analyses": model.analyse("obbaob")}
            (HOME / "tables.json").write_text(json.dumps(tables))
