"""Stems of compounds, and of words with elisions."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import distmorph
from distmorph.segmentation.columns import fill_column, stem_column
from distmorph.segmentation.lexicon.elisions import Elisions
from distmorph.words.strings import as_words
from tests.support import toy_language

GOLD = toy_language()
STEMS = list(dict.fromkeys(morphs[0] for morphs in GOLD.values()))
FIRST, SECOND = STEMS[:2]


@pytest.fixture(scope="module")
def model():
    compounds = [f"{a}en{b}" for a, b in pairwise(STEMS[:41])]
    return distmorph.fit([*GOLD, *compounds, "l", "qu"], chains=2, sweeps=40)


@given(st.lists(st.sampled_from([*STEMS[:3], "is", "en", "l'", "-", "é"]), min_size=1).map("".join))
def test_a_stem_is_one_stretch_of_its_word(model, word):
    (stem,) = fill_column(stem_column, model.analyser, [word])
    assert stem and stem in word


@given(st.lists(st.sampled_from([*STEMS[:2], "is", "l", "Qu", *"'’ʼ-é"]), min_size=1).map("".join))
def test_a_word_with_an_apostrophe_is_cut_alike_alone_and_in_a_list(model, word):
    assert model.segment(word) == model.segment_all([word])[0]


def test_a_compound_keeps_its_head_and_what_links_it(model):
    word = f"{FIRST}en{SECOND}"
    assert model.segment(word) == [FIRST, "en", SECOND]
    assert model.stem_text(f"{word} {FIRST}is-{SECOND}is") == f"{word} {FIRST}is-{SECOND}"
    assert model.terms(word)[1:] == [FIRST, SECOND]


def test_a_stem_keeps_its_numbers_whole():
    years = [f"{year}{ending}" for year in range(1900, 2000) for ending in ("is", "en")]
    model = distmorph.fit([*GOLD, *years], chains=2, sweeps=30)
    assert model.stem_text(f"1973is 1974en 60{FIRST}is") == f"1973 1974 60{FIRST}"


def test_a_tone_number_goes_with_its_affix():
    words = [stem + ending for stem in STEMS for ending in ("", "is55", "en13", "ify2")]
    model = distmorph.fit(words, chains=2, sweeps=30)
    assert model.stem_text(f"{FIRST}is55 {SECOND}en13") == f"{FIRST} {SECOND}"


def test_a_prefix_keeps_a_word_apart_from_its_stem():
    words = [start + word for word in GOLD for start in ("", "un")]
    model = distmorph.fit(words, chains=2, sweeps=30)
    plain, negated = map(set, model.terms_all([FIRST, f"un{FIRST}is"]))
    assert FIRST in plain & negated
    assert negated - plain == {f"un{FIRST}"}


@pytest.mark.parametrize("clitic", ["l'", "Qu’"])
def test_an_elided_word_is_analysed_as_its_host(model, clitic):
    word = f"{clitic}{FIRST}ify"
    assert model.roles(word) == [(clitic, "prefix"), (FIRST, "stem"), ("ify", "suffix")]
    assert model.segment(word) == model.segment_all([word])[0] == model.nbest(word, 2)[0][0]
    assert model.stem_text(word) == model.family(word) == FIRST


@pytest.mark.parametrize(
    ("more_words", "word", "length"),
    [
        (["l"], "l'eau", 2),
        ([], "l'eau", 0),  # nothing shows that `l` is a word
        ([f"dell'{stem}" for stem in STEMS[:12]], "dell'era", 5),
        (["tv", *(f"{stem}'de" for stem in STEMS)], "tv'de", 0),  # a suffix
        (["k", *(f"k'{stem[1:]}" for stem in STEMS)], "k'ab", 0),  # a letter
        (["john"], "john's", 0),
    ],
)
def test_the_list_shows_what_an_apostrophe_is(more_words, word, length):
    assert Elisions(as_words([*GOLD, *more_words])).clitic_length(word) == length
