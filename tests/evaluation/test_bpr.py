import itertools
import random

import morphoeval
import pytest

import distmorph


def random_analyses(word, rng):
    def analysis():
        cuts = [i for i in range(1, len(word)) if rng.random() < 0.3]
        return [word[a:b] for a, b in itertools.pairwise([0, *cuts, len(word)])]

    return [analysis() for _ in range(rng.choice([1, 1, 2, 3]))]


def for_morphoeval(segmentations):
    analyses = morphoeval.AnalysisSet()
    for word, alternatives in segmentations.items():
        for morphs in alternatives:
            analyses.add(word, morphs)
    return analyses


@pytest.mark.parametrize("missing", [0, 20])
def test_scores_agree_with_morphoeval(missing):
    rng = random.Random(missing)
    words = sorted({"".join(rng.choices("abcdef", k=rng.randint(1, 9))) for _ in range(300)})
    gold = {word: random_analyses(word, rng) for word in words}
    predicted = {word: random_analyses(word, rng) for word in words[missing:]}
    scores = distmorph.evaluate(gold, predicted)
    expected = morphoeval.bpr(for_morphoeval(gold), for_morphoeval(predicted))
    assert (scores["precision"], scores["recall"]) == pytest.approx(expected)
    assert scores["missing"] == missing


def test_a_worked_example():
    gold = {"unkindness": ["un", "kind", "ness"], "cat": ["cat"]}
    scores = distmorph.evaluate(gold, {"unkindness": ["unkind", "ness"], "cat": ["c", "at"]})
    assert (scores["precision"], scores["recall"], scores["f1"]) == (0.5, 0.75, 0.6)


def test_missing_words_are_reported(caplog):
    distmorph.evaluate({"cats": ["cat", "s"], "dogs": ["dog", "s"]}, {"cats": ["cats"]})
    assert "lacks 1 of the 2 gold words, such as 'dogs'" in caplog.text
    with pytest.raises(distmorph.DistmorphError, match="shares no word"):
        distmorph.evaluate({"cats": ["cat", "s"]}, {"dogs": ["dogs"]})
