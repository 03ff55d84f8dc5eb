import pickle

import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from distmorph.integrations.sklearn import MorphTransformer
from tests.support import toy_language

GOLD = toy_language()
STEMS = list(dict.fromkeys(morphs[0] for morphs in GOLD.values()))
QUICK = {"chains": 2, "sweeps": 30}


def test_a_parallel_search_classifies_forms_that_it_has_not_seen():
    """Each half has other endings, and the class is the stems'."""
    texts = [
        " ".join(stem + ending for ending in endings).title()
        for endings in (("", "is", "en"), ("ify", "ech", "is"))
        for stem in STEMS
    ]
    classes = [number % 2 for number in range(len(STEMS))] * 2
    steps = MorphTransformer(settings=QUICK), TfidfVectorizer(), LogisticRegression()
    grid = {"morphtransformer__output": ["terms", "stems"]}
    halves = [(range(len(STEMS)), range(len(STEMS), len(texts)))]
    search = GridSearchCV(make_pipeline(*steps), grid, cv=halves, n_jobs=2, error_score="raise")
    best = pickle.loads(pickle.dumps(search.fit(texts, classes).best_estimator_))
    assert best.score([stem + "enis" for stem in STEMS], classes[: len(STEMS)]) > 0.9
    assert STEMS[0] in best[:-1].get_feature_names_out()


@pytest.mark.parametrize("output", ["terms", "morphs", "stems"])
def test_a_given_model_is_used_as_it_is(finished, output):
    model, text = finished.model, "They walked,\nworking."
    expected = {
        "terms": " ".join(model.terms(text)),
        "morphs": model.segment_text(text, " "),
        "stems": model.stem_text(text),
    }
    for given in (model, finished.path):
        transformer = clone(MorphTransformer(output, model=given))
        assert transformer.fit_transform(iter([text, ""])) == [expected[output], ""]
        assert transformer.transform(pd.Series([text], index=[5])) == [expected[output]]


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_parameters_default_constructible",
        "check_no_attributes_set_in_init",
        "check_get_params_invariance",
        "check_set_params",
        "check_valid_tag_types",
        "check_mixin_order",
    ],
)
def test_the_checks_that_need_no_numbers_pass(check):
    getattr(estimator_checks, check)("MorphTransformer", MorphTransformer())


def test_misuse_is_named(finished):
    with pytest.raises(NotFittedError):
        MorphTransformer().transform(["a"])
    for data, cause in [
        ("one text", "list"),
        ({"id": "text"}, "list"),
        ([["a"]], "item 0"),
        (pd.DataFrame(["a"]), "table"),
    ]:
        with pytest.raises(ValueError, match=cause):
            MorphTransformer(model=finished.path).fit(data)
    with pytest.raises(ValueError, match="output"):
        MorphTransformer("roots").fit(["a"])
    with pytest.warns(UserWarning, match="protected"):
        MorphTransformer("stems", model=finished.path, protected=["a"]).fit(["a"])
