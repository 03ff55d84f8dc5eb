import pyarrow as pa
import pytest
import yaml

import distmorph
from tests.support import quick_train, toy_language


def tune(data, out, gold=None, **tuning):
    return quick_train(data, out, model="mdl", chains=1, gold=gold, settings={"tuning": tuning})


def write_gold(path, analyses):
    path.write_text("".join(f"{word}\t{' '.join(morphs)}\n" for word, morphs in analyses))
    return path


def test_tuning_follows_the_development_gold_and_never_the_test_gold(tmp_path):
    language = list(toy_language().items())
    counts = {word: 1 + i % 3 for i, (word, _) in enumerate(language)}
    whole = [(word, [word]) for word, _ in language]
    development = write_gold(tmp_path / "development", whole[:100])
    runs = []
    for name, test in (("split", language), ("whole", whole)):
        gold = write_gold(tmp_path / f"{name}.gold", test)
        settings = {"tuning.gold": str(development)}
        runs.append(quick_train(counts, tmp_path / name, model="mdl", gold=gold, settings=settings))
    split, unsplit = runs
    assert split.summary["tuning"] == unsplit.summary["tuning"]
    chosen, trials = split.summary["tuning"].values()
    (best,) = (trial for trial in trials if chosen.items() <= trial.items())
    assert best["score"] == max(trial["score"] for trial in trials)
    assert len({trial["min_count"] for trial in trials}) > 1
    config = yaml.safe_load((tmp_path / "split/config.yaml").read_text())
    assert (config["model"]["alpha"], config["data"]["min_count"]) == tuple(chosen.values())
    scored = pa.ipc.open_file(tmp_path / "split/gold.arrow").read_all()["word"].to_pylist()
    assert scored == [word for word, _ in language[100:]]


def test_tuning_on_a_held_out_share_improves_a_bad_weight(english, finished, tmp_path):
    words = english.read_text().split()[1::2]
    gold = write_gold(tmp_path / "gold", zip(words, finished.model.segment_all(words), strict=True))
    plain = tune(english, tmp_path / "plain", gold, held_out=0.5, search=[])
    tuned = tune(english, tmp_path / "tuned", gold, held_out=0.5, search=["alpha"])
    assert tuned.summary["scores"]["f1"] > plain.summary["scores"]["f1"] + 0.02


def test_alpha_is_tuned_to_a_lexicon_size(english, tmp_path, caplog):
    run = tune(english, tmp_path / "a", lexicon_size=400)
    assert run.summary["chains"][0]["lexicon_size"] == pytest.approx(400, rel=0.03)
    tune(english, tmp_path / "b", lexicon_size=10**6)
    assert "No α gives a lexicon of 1000000" in caplog.text


def test_a_model_with_no_weight_is_refused(tmp_path):
    with pytest.raises(distmorph.DistmorphError, match="nested has no weight"):
        quick_train(["a"], tmp_path, settings={"tuning.lexicon_size": 5})
