"""The public API documents all its parameters, and its examples give what they show."""

import contextlib
import doctest
import inspect
from functools import partial
from pathlib import Path
from typing import NoReturn

import pytest
from numpydoc.docscrape import NumpyDocString

import distmorph
from distmorph.integrations.sklearn import MorphTransformer
from distmorph.integrations.spacy import MorphComponent

SEEDS = "".join(
    f"{lemma}\t{lemma}{ending}\t{slot}\n"
    for lemma in ("walk", "talk", "look", "play", "call")
    for ending, slot in [("", "V;NFIN"), ("ed", "V;PST"), ("ing", "V;PTCP")]
)
CANNOT_FAIL = {"Segmenter.estimate"}
PUBLIC = {name: getattr(distmorph, name) for name in distmorph.__all__}
PUBLIC |= {
    f"{kind.__name__}.{name}": member
    for kind in filter(inspect.isclass, list(PUBLIC.values()))
    for name, member in vars(kind).items()
    if inspect.isfunction(member) and not name.startswith("_")
}
# Their methods are those that their libraries call.
PUBLIC |= {"MorphTransformer": MorphTransformer, "MorphComponent": MorphComponent}


def undocumented(function):
    """Its parameters that lack a description or do not exist, and the sections that it lacks."""
    sections, signature = (
        NumpyDocString(inspect.getdoc(function) or ""),
        inspect.signature(function),
    )
    described = {parameter.name for parameter in sections["Parameters"] if parameter.desc}
    needed = {"Raises", "Examples", "Returns"}
    if signature.return_annotation in (None, inspect.Signature.empty, NoReturn):
        needed.remove("Returns")
    wrong = (signature.parameters.keys() - {"self"}) ^ described
    return wrong | {section for section in needed if not sections[section]}


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_every_parameter_result_and_error_is_documented(name):
    assert undocumented(PUBLIC[name]) == ({"Raises"} if name in CANNOT_FAIL else set())


def test_an_undocumented_parameter_is_noticed():
    def load(model, lazily=False) -> int: ...

    load.__doc__ = distmorph.load.__doc__
    assert undocumented(load) == {"lazily"}


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    """What the examples take as given, in the folder in which they run."""
    with contextlib.chdir(tmp_path_factory.mktemp("reference")):
        Path("seeds.tsv").write_text(SEEDS)
        train = partial(distmorph.train, tracking_uri="none")
        train("wordfreq:en:2000", "runs/classes", model="multinomial", sweeps=20)
        verbs = train(None, "runs/verbs", model="paradigms", settings={"model.seeds": "seeds.tsv"})
        english = train("wordfreq:en:10000", "runs/english")
        yield {
            "distmorph": distmorph,
            "Path": Path,
            "model": english.model,
            "inflector": verbs.model,
        }


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_gives_what_it_shows(name, names):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner().run(example, out=report.append)
    assert outcome.attempted and not outcome.failed, "".join(report)
