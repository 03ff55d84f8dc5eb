import pickle
import shutil
import subprocess
import sys

import pytest
import spacy
from spacy.training import Example
from spacy.ty import ListenedToComponent

import distmorph
from distmorph import DistmorphError
from tests.support import toy_language

TEXT = "They walked,  working at http://x.org/walked\n"
IN_ANOTHER_PROCESS = """
import sys, spacy
spacy.blank("en").add_pipe("sentencizer")
assert "numba" not in sys.modules
print([(token._.morphs, token._.stem) for token in spacy.load(sys.argv[1])(sys.argv[2])])
"""


def analyses(doc):
    return [(token._.morphs, token._.stem) for token in doc]


def test_a_saved_pipeline_needs_neither_an_import_nor_the_run(finished, tmp_path):
    run, nlp = shutil.copytree(finished.path, tmp_path / "run"), spacy.blank("en")
    nlp.add_pipe("distmorph", config={"model": str(run)})
    doc = nlp(TEXT)
    assert analyses(doc)[1] == (["walk", "ed"], "walk")
    assert analyses(doc)[-2:] == [(["http://x.org/walked"], "http://x.org/walked"), (["\n"], "\n")]
    assert list(map(analyses, nlp.pipe([TEXT, "", TEXT]))) == [analyses(doc), [], analyses(doc)]
    nlp.to_disk(tmp_path / "pipeline")
    shutil.rmtree(run)
    command = sys.executable, "-c", IN_ANOTHER_PROCESS, tmp_path / "pipeline", TEXT
    assert subprocess.check_output(command, text=True) == f"{analyses(doc)}\n"


def test_what_spacy_asks_of_every_component_loads_no_model(tmp_path):
    """It asks in the order of a set, and stops at the first name that is missing."""
    component = spacy.blank("xx").add_pipe("distmorph", config={"model": str(tmp_path / "gone")})
    assert not any(hasattr(component, name) for name in ListenedToComponent.__annotations__)


def test_a_model_without_roles_gives_stems_too_and_the_pipeline_can_be_pickled():
    nlp, gold = spacy.blank("xx"), toy_language()
    nlp.add_pipe("distmorph").segmenter = distmorph.fit(list(gold), model="mdl")
    word = list(gold)[3]
    assert analyses(nlp(word)) == [(gold[word], gold[word][0])]
    assert analyses(pickle.loads(pickle.dumps(nlp))(word)) == analyses(nlp(word))


def test_initialising_trains_on_the_examples():
    nlp, gold = spacy.blank("xx"), toy_language()
    nlp.add_pipe("distmorph")
    for misuse in (lambda: nlp("a"), nlp.initialize):
        with pytest.raises(DistmorphError, match="no model"):
            misuse()
    nlp.initialize(lambda: [Example.from_dict(nlp.make_doc(" ".join(gold)), {})])
    other = spacy.blank("xx")
    other.add_pipe("distmorph")
    word = list(gold)[3]
    assert analyses(other.from_bytes(nlp.to_bytes())(word)) == [(gold[word], gold[word][0])]
