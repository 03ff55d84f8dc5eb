import shutil
from pathlib import Path

import pytest

import distmorph
from tests.support import checkpoints, outcome, quick_train, stop_after, toy_language, trace


def test_a_run_directory_holds_what_it_should(finished, english):
    names = {path.name for path in Path(finished).iterdir()} - {".lock"}
    assert names == {
        *("config.yaml", "corpus.arrow", "checkpoints", "trace.arrow", "clock.arrow"),
        *("model.arrow", "segmentations.tsv", "summary.json"),
    }
    lines = Path(finished, "segmentations.tsv").read_text().splitlines()
    assert [line.split("\t")[0] for line in lines] == english.read_text().split()[1::2]
    summary, rows = finished.summary, trace(finished)
    assert (summary["status"], summary["words"], summary["sweeps"]) == ("finished", 1500, 20)
    assert [(r["sweep"], r["chain"]) for r in rows] == [
        (s, c) for s in range(1, 21) for c in (0, 1)
    ]
    assert [c["log_joint"] for c in summary["chains"]] == [r["log_joint"] for r in rows[-2:]]
    assert rows[-1]["log_joint"] != rows[-2]["log_joint"]
    # The two chains have different settings, and so no R-hat.
    assert [name for name, value in summary["diagnostics"].items() if value is None] == ["r_hat"]


def test_a_path_words_and_counts_train_alike(finished, english, tmp_path):
    words = english.read_text().split()[1::2]
    for name, data in {"a": iter(words), "b": dict.fromkeys(words, 2), "c": [english] * 2}.items():
        assert outcome(quick_train(data, tmp_path / name)) == outcome(finished)
    assert outcome(quick_train(words, tmp_path / "d", seed=1)) != outcome(finished)


def test_a_stored_config_repeats_its_run(finished, tmp_path):
    again = distmorph.train(out=tmp_path, config=Path(finished, "config.yaml"))
    assert outcome(again) == outcome(finished)


def test_words_left_out_of_training_are_still_segmented(tmp_path, caplog):
    counts = dict.fromkeys(toy_language(), 2) | {"gomadulify": 1, "x" * 70: 5}
    run = quick_train(counts, tmp_path, settings={"data.min_count": 2})
    *_, rare, overlong = Path(run, "segmentations.tsv").read_text().splitlines()
    assert rare == "gomadulify\tgomadul ify"
    assert overlong == "x" * 70 + "\t" + "x" * 70
    assert "over 62 letters" in caplog.text


def test_gold_scores_a_run_and_does_not_steer_it(finished, english, tmp_path):
    gold = tmp_path / "gold"
    gold.write_text("working\twork ing\ndays\tday s\nunheard-of\tun heard - of\n")
    run = quick_train(english, tmp_path / "run", gold=gold)
    assert outcome(run)[:2] == outcome(finished)[:2]
    assert run.summary["scores"]["f1"] == distmorph.evaluate(gold, run)["f1"] > 0
    assert [row["sweep"] for row in trace(run) if row["f1"] is not None] == [10, 10, 20, 20]
    gold.unlink()
    assert distmorph.resume(run, sweeps=30).summary["scores"]["f1"] > 0


def test_extending_equals_a_longer_run_on_the_same_schedule(finished, english, tmp_path):
    extended = distmorph.resume(shutil.copytree(finished, tmp_path / "a"), sweeps=30)
    longer = quick_train(english, tmp_path / "b", sweeps=30, settings={"schedule.length": 20})
    assert outcome(extended) == outcome(longer)
    assert {row["temperature"] for row in trace(extended)[38:]} == {1.7, 1.6}
    assert checkpoints(extended) == [20, 30]
    with pytest.raises(distmorph.DistmorphError, match="already made 30 sweeps"):
        distmorph.resume(extended, sweeps=25)


def test_a_small_list_gets_more_sweeps_and_keeps_their_number(tmp_path):
    small = quick_train(list(toy_language())[:200], tmp_path / "small", chains=1, sweeps=None)
    large = quick_train("wordfreq:en:10000", tmp_path / "large", chains=1, sweeps=None)
    assert (small.summary["sweeps"], large.summary["sweeps"]) == (64, 40)
    assert "sweeps: 64" in Path(small, "config.yaml").read_text()


def test_one_word_and_one_sweep_are_enough(tmp_path):
    assert quick_train(["a"], tmp_path, sweeps=1, chains=1).model.segment("a") == ["a"]


def test_a_failing_listener_cannot_stop_a_run(finished, english, tmp_path):
    assert outcome(quick_train(english, tmp_path, progress=lambda _: 1 / 0)) == outcome(finished)


@pytest.mark.parametrize("name", ["config.yaml", "segmentations.tsv", "corpus.arrow"])
def test_a_file_of_the_users_is_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(distmorph.DistmorphError, match=f"{name} would be overwritten"):
        quick_train(["a"], tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_a_creation_that_was_cut_short_can_be_repeated(finished, english, tmp_path):
    for name in ("corpus.arrow", "config.yaml"):
        shutil.copy(Path(finished, name), tmp_path)
    assert outcome(quick_train(english, tmp_path)) == outcome(finished)


def test_a_run_stops_once_settled_unless_sweeps_are_asked_for(english, tmp_path):
    settings = {"checkpoint.every_seconds": 0, "schedule.length": 30, "consensus.settled": 0.02}
    options = {"sweeps": 90, "settings": settings}
    run = quick_train(english, tmp_path / "a", **options)
    made = run.summary["sweeps"]
    assert made < run.summary["planned_sweeps"]
    with pytest.raises(KeyboardInterrupt):
        quick_train(english, tmp_path / "b", progress=stop_after(made - 2), **options)
    assert outcome(distmorph.resume(tmp_path / "b")) == outcome(run)
    assert distmorph.resume(run).summary["sweeps"] == made
    assert distmorph.resume(run, sweeps=100).summary["sweeps"] == 100


def test_rare_words_are_decoded_and_ties_stay_together(tmp_path):
    counts = {"walks": 9, "walked": 5, "talks": 5, "talked": 1}
    run = quick_train(counts, tmp_path, settings={"data.most_words": 2})
    assert run.model.analyser.trained.known.to_pylist() == ["walks", "walked", "talks"]
    assert len((tmp_path / "segmentations.tsv").read_text().splitlines()) == 4


@pytest.mark.parametrize("settings", [{}, {"shards": 2}, {"tempering.rungs": 2}])
def test_threads_change_no_byte(english, settings, tmp_path):
    one, three = (
        quick_train(english, tmp_path / str(n), chains=3, sweeps=8, workers=n, settings=settings)
        for n in (1, 3)
    )
    assert outcome(one) == outcome(three)
