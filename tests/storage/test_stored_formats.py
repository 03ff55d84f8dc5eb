"""Runs that earlier versions stored. `samples/` has a folder for each format version.

`2-sharded` has a run of three shards that version 2 made, each with a whole lexicon.

A released sample is never made again: if one stops opening, the code needs a migration.
"""

import json
import shutil
from pathlib import Path

import pytest

import distmorph
from distmorph.models.registry import MODELS
from distmorph.storage.versions import FORMAT_VERSION
from tests.support import outcome

SAMPLES = Path(__file__).parent / "samples"
RUNS = sorted(summary.parent for summary in SAMPLES.glob("*/*/summary.json"))


def test_the_present_format_has_a_sample_of_each_model_and_one_with_labels():
    present = {run.name for run in RUNS if run.parent.name == str(FORMAT_VERSION)}
    assert present == {*MODELS, "labelled", "pinned"}


@pytest.mark.parametrize("sample", RUNS, ids=lambda path: path.name)
def test_a_stored_model_gives_the_answers_that_it_gave(sample):
    answers = json.loads((sample.parent / "answers.json").read_text())[sample.name]
    model = distmorph.load(sample)
    for word, probabilities in answers.items():
        assert model.probabilities(word) == pytest.approx(probabilities, abs=1e-8)


@pytest.mark.parametrize("version", range(2, FORMAT_VERSION + 1))
def test_a_stored_model_gives_the_roles_and_families_that_it_gave(version):
    folder = SAMPLES / str(version)
    model = distmorph.load(folder / "nested")
    for word, stored in json.loads((folder / "lexicon.json").read_text()).items():
        found = {"roles": [role for _, role in model.roles(word)], "family": model.family(word)}
        assert stored == found | ({"terms": model.terms(word)} if version > 2 else {})


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_paradigms_model_gives_the_tables_that_it_gave(version):
    stored = json.loads((SAMPLES / str(version) / "tables.json").read_text())
    model = distmorph.load(SAMPLES / str(version) / "paradigms")
    cells = model.cells(dict.fromkeys(cell["lemma"] for cell in stored["cells"]), nbest=3)
    assert cells == [pytest.approx(cell, abs=1e-5) for cell in stored["cells"]]
    assert model.analyse("obbaob") == [
        pytest.approx(reading, abs=1e-5) for reading in stored["analyses"]
    ]


@pytest.mark.parametrize("sample", RUNS, ids=lambda path: path.name)
def test_a_stored_run_opens_whole(sample, tmp_path, caplog):
    stored = (sample / "segmentations.tsv").read_text()
    assert (
        distmorph.evaluate(sample / "segmentations.tsv", sample, "accuracy")["type_accuracy"] == 1
    )
    assert "".join(distmorph.load(sample).segment("baba")) == "baba"

    caplog.clear()
    run = shutil.copytree(sample, tmp_path / "run")
    (run / "segmentations.tsv").unlink()  # so that it is made again from the checkpoint
    distmorph.resume(run)
    assert (run / "segmentations.tsv").read_text() == stored
    assert not caplog.records


@pytest.mark.parametrize("sample", RUNS, ids=lambda path: path.name)
def test_a_stored_run_can_go_on(sample, tmp_path):
    run = shutil.copytree(sample, tmp_path / "run")
    longer = distmorph.resume(run, sweeps=9, executor="local")
    sweeps = 1 if sample.name == "bootstrap" else 9  # it does not sample
    assert (longer.summary["status"], longer.summary["planned_sweeps"]) == ("finished", sweeps)
    assert "".join(longer.model.segment("obabob")) == "obabob"


def test_a_stored_sharded_run_goes_on_alike_whether_or_not_it_stops(tmp_path):
    runs = [shutil.copytree(SAMPLES / "2-sharded/nested", tmp_path / name) for name in "ab"]
    distmorph.resume(runs[0], sweeps=7)
    assert outcome(distmorph.resume(runs[0], sweeps=12)) == outcome(
        distmorph.resume(runs[1], sweeps=12)
    )


@pytest.mark.parametrize("version", range(3, FORMAT_VERSION + 1))
def test_a_stored_glosser_gives_the_analyses_that_it_gave(version):
    def rows(sentences):
        words = [word for sentence in sentences for word in sentence["words"]]
        guesses = [guess for word in words for guess in (word, *word["rivals"])]
        return [{key: guess[key] for key in guess.keys() - {"rivals"}} for guess in guesses]

    folder = SAMPLES / str(version)
    found = distmorph.gloss(folder / "glossed.txt", model=folder / "lexicon")["sentences"][-2:]
    stored = json.loads((folder / "glosses.json").read_text())
    assert rows(found) == [pytest.approx(row, abs=1e-3) for row in rows(stored)]


@pytest.mark.parametrize("name", ["nested", "mdl", "labelled"])
def test_a_model_of_the_first_format_can_learn(name, tmp_path):
    distmorph.load(SAMPLES / "1" / name).learn({"obabob": ["o", "ba", "bob"]}).save(tmp_path / "m")
    assert distmorph.load(tmp_path / "m").segment("obabob") == ["o", "ba", "bob"]
