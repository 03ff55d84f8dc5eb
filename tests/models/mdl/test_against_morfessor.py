"""Morfessor 2.0.6 itself is the oracle."""

import pickle
import random
from pathlib import Path

import morfessor
import pytest

import distmorph
from distmorph.formats.lists.builtin import builtin_counts
from tests.support import assert_refused, cli, quick_train

IO = morfessor.MorfessorIO(encoding="utf-8")
COUNTS = builtin_counts("wordfreq:en:3000") | {"well-known": 40, "-up-to-date": 7, "x+y": 3}
UNSEEN = [word for word in builtin_counts("wordfreq:en:3400") if word not in COUNTS] + ["naïvely"]


def train(words, out, **settings):
    return quick_train(words, out, model="mdl", chains=1, sweeps=50, settings=settings)


def in_morfessor(path, alpha=1.0):
    """With each analysis exactly as given: its own loader merges the trees that it makes up."""
    model = morfessor.BaselineModel(corpusweight=alpha)
    for count, _, morphs in IO.read_segmentation_file(str(path)):
        model._corpus_coding.boundaries += count
        for morph in morphs:
            model._modify_construction_count(morph, count)
    return model


def exported(run, folder):
    result = cli("export", run.path, "--format", "morfessor", "--out", folder / "ours.segm")
    assert result.returncode == 0, result.stderr
    return folder / "ours.segm"


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    """A model that Morfessor trained, and its segmentation file."""
    random.seed(0)
    model = morfessor.BaselineModel(forcesplit_list=["-"])
    model.load_data((1, word) for word in COUNTS)
    model.train_batch()
    path = tmp_path_factory.mktemp("morfessor") / "theirs.segm"
    IO.write_segmentation_file(str(path), model.get_segmentations())
    return model, path


@pytest.mark.parametrize(
    ("alpha", "weighting", "shards"), [(1, "types", 1), (0.3, "log2", 3), (0.01, "tokens", 1)]
)
def test_the_cost_of_a_segmentation_is_morfessors(tmp_path, alpha, weighting, shards):
    run = train(
        COUNTS,
        tmp_path / "run",
        model={"name": "mdl", "alpha": alpha},
        shards=shards,
        data={"weighting": weighting},
    )
    cost = in_morfessor(exported(run, tmp_path), alpha).get_cost()
    assert -run.summary["chains"][0]["log_joint"] == pytest.approx(cost, rel=1e-6)


def test_the_search_stops_by_itself_at_about_morfessors_cost(theirs, tmp_path):
    run = train(COUNTS, tmp_path)
    assert run.summary["sweeps"] < 12
    assert -run.summary["chains"][0]["log_joint"] < 1.003 * theirs[0].get_cost()
    assert distmorph.resume(run).summary == run.summary


def test_we_segment_with_its_file_as_it_does(theirs):
    model, path = theirs
    ours = distmorph.load(path)
    assert ours.segment_all(COUNTS) == [model.segment(word) for word in COUNTS]
    for word in UNSEEN:
        _, cost = model.viterbi_segment(word, addcount=1.0)
        assert ours.nbest(word, 1)[0][1] == pytest.approx(cost)
    same = [ours.segment(word) == model.viterbi_segment(word, 1.0)[0] for word in UNSEEN]
    assert sum(same) > 0.98 * len(same)  # all but ties


def test_training_goes_on_from_its_file(theirs, tmp_path):
    model, path = theirs
    one_sweep = {"model": "mdl", "chains": 1, "sweeps": 1}
    continued = quick_train(path, tmp_path / "a", **one_sweep).summary["chains"][0]["log_joint"]
    afresh = quick_train(COUNTS, tmp_path / "b", **one_sweep).summary["chains"][0]["log_joint"]
    assert -continued == pytest.approx(model.get_cost(), rel=0.002)
    assert -afresh > 1.01 * model.get_cost()


def test_it_loads_our_export_of_any_model(finished, tmp_path):
    path, model = exported(finished, tmp_path), morfessor.BaselineModel()
    rows = list(IO.read_segmentation_file(str(path)))
    lines = Path(finished, "segmentations.tsv").read_text().splitlines()
    assert [f"{word}\t{' '.join(morphs)}" for _, word, morphs in rows] == lines
    model.load_segmentations(rows)
    assert len(model.get_compounds()) == len(lines)
    assert_refused(
        cli("export", finished.path, "--format", "morfessor", "--out", path), "overwritten"
    )


def test_its_pickles_are_refused_with_the_command_that_converts_them(theirs, tmp_path):
    (tmp_path / "my model.bin").write_bytes(pickle.dumps(theirs[0]))
    for command in ("segment", "train"):
        assert_refused(cli(command, "my model.bin", cwd=tmp_path), "morfessor -l 'my model.bin' -S")


def test_its_file_can_be_scored_and_a_word_list_is_no_model(theirs, english):
    model, path = theirs
    assert distmorph.evaluate({word: model.segment(word) for word in COUNTS}, path)["f1"] == 1
    with pytest.raises(distmorph.DistmorphError, match="is not a model"):
        distmorph.load(english)


def test_a_bad_line_of_its_file_is_named(tmp_path):
    (tmp_path / "bad.segm").write_text("1 a + b\n1 a b\n")
    with pytest.raises(distmorph.DistmorphError, match="line 2: expected Morfessor's"):
        distmorph.load(tmp_path / "bad.segm")
