"""What a finished model offers: single words, granularity, roles, families and pickles."""

import os
import pickle
from itertools import accumulate, pairwise
from pathlib import Path

import pyarrow as pa
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import distmorph
from distmorph.segmentation.lexicon.morph_roles import MorphRoles
from distmorph.segmentation.lexicon.weights import EARLIER_WEIGHTS, shipped_weights
from distmorph.words.strings import STRING
from tests.support import assert_refused, cli, quick_train, toy_language


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    return quick_train(list(toy_language()), tmp_path_factory.mktemp("toy") / "run", chains=4)


@given(st.text("abeginsSİ-‐'é\u0301\u200cکि😀", min_size=1, max_size=12))
@example("walking" * 10)
@example("over-" * 13)
def test_one_word_is_cut_as_in_a_batch(finished, word):
    for granularity in (0.5, 1):
        (expected,) = finished.model.segment_all([word], granularity=granularity)
        assert finished.model.segment(word, granularity=granularity) == expected


def test_the_table_of_seen_words_gives_the_same_cuts(finished):
    model = distmorph.load(finished)
    words = model.analyser.known_words()
    for granularity in (0.5, 1):
        expected = model.segment_all(words, granularity=granularity)
        assert [model.segment(word, granularity=granularity) for word in words] == expected
    model.segment(words[0]).append("spoiled")
    model.analyser.boundaries.uncorrected = None  # so that only the table can answer
    assert "".join(model.segment(words[0])) == words[0]


@pytest.mark.parametrize("word", ["", "a b", "a\n", "\ud800", None])
def test_what_is_no_word_is_refused(finished, word):
    with pytest.raises(distmorph.DistmorphError):
        finished.model.segment(word)


def test_coarser_cuts_are_among_the_finer_ones(finished, english):
    words = [*english.read_text().split()[1::2], "unwalkings", "well-meant"]
    levels = [
        {
            (word, end)
            for word, morphs in zip(
                words, finished.model.segment_all(words, granularity=level), strict=True
            )
            for end in accumulate(map(len, morphs))
        }
        for level in (0, 0.25, 0.5, 0.75, 1)
    ]
    assert all(coarse < fine for coarse, fine in pairwise(levels))
    assert ("well-meant", 4) in levels[0]


def test_the_command_takes_a_granularity(finished):
    words = finished.model.analyser.trained.known.to_pylist()
    word = next(
        x for x in words if finished.model.segment(x, granularity=1) != finished.model.segment(x)
    )
    fine = finished.model.segment(word, granularity=1)
    arguments = "segment", finished.path, "--granularity"
    assert cli(*arguments, 1, stdin=word).stdout.split()[1:] == fine
    assert cli(*arguments, 1, "--text", stdin=word).stdout == "@@ ".join(fine)
    assert_refused(cli(*arguments, 2, stdin="a"), "from 0")


@pytest.mark.parametrize("weights", [EARLIER_WEIGHTS, shipped_weights()], ids=["rule", "fitted"])
def test_a_word_has_one_stem_unless_it_is_a_compound(weights):
    stems, ends = ("moon", "light", "work", "pack", "wind"), ("", " s", " ing", " er s")
    known = [f"{start}{x}{end}" for x in stems for start in ("", "re ") for end in ends]
    find = MorphRoles(pa.array([*known, "moon light"], STRING), 4.2, weights["roles"])
    roles = find(pa.array(["re work ing", "moon light s", "re zog s"], STRING))
    assert "".join(map(str, roles)) == "001111222" + "1111111112" + "001112"


def test_inflected_forms_share_a_family(toy, tmp_path):
    families = {word: morphs[0] for word, morphs in toy_language().items()}
    assert distmorph.evaluate(families, toy.model, "families")["f1"] > 0.98
    assert toy.model.family("bobobotify") == toy.model.family("bobobotech") == "bobobot"
    printed = cli("segment", toy.path, "--families", stdin="\n".join(families)).stdout
    (tmp_path / "printed").write_text(printed)
    assert distmorph.evaluate(families, tmp_path / "printed", "families")["f1"] > 0.98


def test_families_are_matched_one_to_one(tmp_path):
    (tmp_path / "gold").write_text("a\nb\nc\n\nd\ne\n\nf\n")
    predicted = {"a": 1, "b": 1, "c": 2, "d": 1, "e": 1, "other": 1}
    scores = distmorph.evaluate(tmp_path / "gold", predicted, "families")
    assert (scores["precision"], scores["recall"], scores["missing"]) == (3 / 5, 3 / 6, 1)
    (tmp_path / "gold").write_text("a\nb\n")
    with pytest.raises(distmorph.DistmorphError, match="no blank line"):
        distmorph.evaluate(tmp_path / "gold", predicted, "families")


def test_a_pickle_is_small_and_does_not_change_with_use(finished):
    model = distmorph.load(finished)
    fresh = pickle.dumps(model)
    answers = model.roles("unwalkings"), model.segment_text("some walkings"), model.family("cats")
    assert pickle.dumps(model) == fresh
    assert len(fresh) < Path(finished, "model.arrow").stat().st_size + 1000
    assert pickle.loads(fresh).roles("unwalkings") == answers[0]


def test_a_built_in_list_is_trained_once(tmp_path):
    models = {"env": os.environ | {"XDG_CACHE_HOME": str(tmp_path)}, "stdin": "things\n"}
    first, second = (cli("segment", "wordfreq:en:800", **models) for _ in range(2))
    assert first.stdout == second.stdout
    assert first.stdout.startswith("things\t")
    assert ("Training" in first.stderr, "Training" in second.stderr) == (True, False)
    assert_refused(cli("segment", "wordfreq:xx", **models), "xx")
    assert len(list(tmp_path.glob("distmorph/models/*/model.arrow"))) == 1
