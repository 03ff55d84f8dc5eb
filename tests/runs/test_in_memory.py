import pickle
from pathlib import Path

import pandas as pd
import pytest

import distmorph
from distmorph import DistmorphError
from tests.support import toy_language

WORDS = list(toy_language())


@pytest.mark.parametrize(
    "settings",
    [{}, {"model": "mdl"}, {"shards": 2}, {"consensus.settled": 0.5, "sweeps": 60}],
    ids=str,
)
def test_it_gives_the_model_of_a_stored_run_and_writes_nothing(settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = {"chains": 2, "sweeps": 20, "seed": 3} | settings
    model = distmorph.fit(iter(WORDS), settings=settings)
    assert list(tmp_path.iterdir()) == []
    pickle.loads(pickle.dumps(model)).save("saved")
    distmorph.train(WORDS, "run", settings=settings, tracking_uri="none")
    assert Path("saved/model.arrow").read_bytes() == Path("run/model.arrow").read_bytes()


def test_texts_give_the_words_that_a_file_of_them_gives(tmp_path):
    texts = [f"“{' '.join(WORDS[i : i + 6])},” 12 times." for i in range(0, len(WORDS), 5)]
    (tmp_path / "text").write_text("\n".join(texts))
    run = distmorph.train(tmp_path / "text", tmp_path / "run", sweeps=4, tracking_uri="none")
    for data in (texts, pd.Series(texts), " ".join(texts)):
        assert pickle.dumps(distmorph.fit(data, sweeps=4)) == pickle.dumps(run.model)


@pytest.mark.parametrize(
    ("data", "settings", "cause"),
    [
        ("wordfreq:en", {}, "use `train`"),
        (Path("words.txt"), {}, "list of strings"),
        (["a b", None], {}, "item 1 is None"),
        (pd.DataFrame({"text": ["a b"]}), {}, "not a table"),
        (["1 2", ""], {}, "no words"),
        ([], {}, "no words"),
        (WORDS, {"gold": "gold.tsv"}, "run directory"),
    ],
)
def test_bad_input_is_named(data, settings, cause):
    with pytest.raises(DistmorphError, match=cause):
        distmorph.fit(data, settings=settings)
