import json
import random

import pytest

from distmorph import DistmorphError, evaluate
from tests.support import cli, toy_language


def test_boundary_pools_hits_against_the_best_alternative():
    gold = {"abcd": [["a", "bcd"], ["ab", "c", "d"]], "efg": ["e", "f", "g"], "hi": ["hi"]}
    predicted = {"abcd": ["ab", "cd"], "efg": ["efg"], "hi": ["h", "i"]}
    scores = evaluate(gold, predicted, "boundary")
    assert (scores["precision"], scores["recall"]) == (1 / 2, 1 / 4)


def test_accuracy_by_type_and_by_token():
    gold = {"cats": ["cat", "s"], "dogs": ["dog", "s"], "is": ["is"]}
    predicted = {"cats": ["cat", "s"], "dogs": [["dog", "s"], ["dogs"]], "is": ["i", "s"]}
    scores = evaluate(gold, predicted, "accuracy", counts={"cats": 1, "dogs": 2, "is": 7})
    assert (scores["type_accuracy"], scores["token_accuracy"]) == (0.5, 0.2)
    assert evaluate(gold, predicted, "accuracy")["token_accuracy"] is None


def test_pairs_from_given_files(tmp_path):
    gold = {"ab": [["A", "B"], ["X"]], "abc": ["A", "B", "C"], "ca": ["C", "Y"]}
    predicted = {"ab": ["a", "b"], "abc": ["a", "bc"], "ca": ["c", "a"]}
    (tmp_path / "p").write_text("ab\tca [a] ~ [b]\nabc\tab [a] ~ [bc]\n")
    (tmp_path / "g").write_text(
        "ab\tabc [A,B] ~ [B], ~ [X]\nabc\tab [A,B] ca [C]\nca\t~ [C] ~ [Y]\n"
    )
    scores = evaluate(
        gold, predicted, "pairs", gold_pairs=tmp_path / "g", predicted_pairs=tmp_path / "p"
    )
    assert scores["precision"] == (0 + 1) / 2
    assert scores["recall"] == (0.5 + (0.5 + 1) / 2) / 2
    (tmp_path / "g").write_text("ab\tabc [A]\nabc\tab A\n")
    with pytest.raises(DistmorphError, match="g, line 2"):
        evaluate(gold, predicted, "pairs", gold_pairs=tmp_path / "g")


def test_sampled_pairs_ignore_the_labels_names_and_follow_the_seed():
    language = toy_language()
    gold = {word: [morph.upper() for morph in morphs] for word, morphs in language.items()}
    assert evaluate(gold, language, "pairs")["f1"] == 1
    assert evaluate(gold, {word: [word] for word in gold}, "pairs")["recall"] == 0
    letters = {word: list(word) for word in gold}
    scores = [evaluate(gold, letters, "pairs", focus=50, seed=seed) for seed in (0, 0, 1)]
    assert scores[0] == scores[1] != scores[2]
    assert scores[0]["precision"] < 0.3 < 0.9 < scores[0]["recall"]


def test_a_gold_in_the_wrong_format_for_the_metric_is_refused(tmp_path):
    (tmp_path / "surfaces").write_text("cats\tcat:cat_N s:+PL\n")
    (tmp_path / "labels").write_text("cats\tcat_N +PL\n")
    for name, metric in (("surfaces", "pairs"), ("labels", "boundary")):
        with pytest.raises(DistmorphError, match=f"(?s){name}(?=.*line 1)(?=.*pairs)"):
            evaluate(tmp_path / name, {"cats": ["cat", "s"]}, metric)


def noisy(share, seed):
    rng = random.Random(seed)
    return {w: [w] if rng.random() < share else morphs for w, morphs in toy_language().items()}


def test_the_tests_tell_a_real_difference_from_chance():
    predictions = [noisy(0.2, 0), noisy(0.2, 0), noisy(0.2, 1), noisy(0.4, 2)]
    first, same, alike, worse = evaluate(toy_language(), predictions)
    assert worse["interval"][1] < first["interval"][0] < first["f1"] < first["interval"][1]
    for test in ("wilcoxon_p", "permutation_p"):
        assert worse[test] < 0.01 < 0.05 < alike[test] <= same[test] == 1


def test_several_predictions_get_a_table(tmp_path):
    for name, share in (("gold", 0), ("good", 0.1), ("bad", 0.5)):
        lines = (f"{word}\t{' '.join(morphs)}\n" for word, morphs in noisy(share, 0).items())
        (tmp_path / name).write_text("".join(lines))
    command = "evaluate", "gold", "good", "bad", "--metric", "accuracy"
    header, *rows = cli(*command, cwd=tmp_path).stdout.splitlines()
    assert {"type_accuracy", "interval", "wilcoxon_p", "permutation_p"} < set(header.split())
    assert [row.split()[0] for row in rows] == ["good", "bad"]
    assert (
        json.loads(cli(*command, "--json", cwd=tmp_path).stdout.splitlines()[1])["wilcoxon_p"]
        < 0.01
    )
