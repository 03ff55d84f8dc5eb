"""A boundary never falls inside a letter."""

import unicodedata
from itertools import accumulate

import pyarrow as pa
import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

import distmorph
from distmorph.cli.printing import join_morphs
from distmorph.words.letters import Letters
from distmorph.words.strings import STRING
from tests.support import QUICK_FLAGS, cli, quick_train

STEMS = ["q̃at", "x̣um", "लड़क", "क्षत्र", "👩‍🔬", "🇫🇮a", "한국", "talo", "kisa"]
WORDS = [stem + end for stem in STEMS for end in ("", "̃s", "ों", "ा", "ni", "‍🚀", "ssa")]


def letters_of(word, **options):
    ends = list(accumulate(Letters(**options).learn(pa.array([word], STRING)).widths))
    return [word[a:b] for a, b in zip([0, *ends], ends, strict=False)]


@pytest.fixture(scope="module", params=["nested", "mdl", "multinomial"])
def model(request, tmp_path_factory):
    options = {"model": request.param, "settings": {"data.cut_vowel_signs": False}}
    return quick_train(WORDS, tmp_path_factory.mktemp("run"), **options).model


@given(st.lists(st.sampled_from([*WORDS, *"्िु̃‍-😀\U000f0001"]), min_size=1, max_size=3).map("".join))
def test_cuts_fall_between_grapheme_clusters(model, word):
    edges = set(accumulate(map(len, regex.findall(r"\X", word))))
    for morphs in (model.segment(word), *(morphs for morphs, _ in model.nbest(word, 4))):
        assert "".join(morphs) == word
        assert set(accumulate(map(len, morphs))) <= edges


def test_what_a_letter_is():
    assert letters_of("लड़कों") == ["ल", "ड़", "कों"]
    assert letters_of("क्षत्रों", cut_vowel_signs=True) == ["क्ष", "त्र", "ों"]
    assert letters_of("Chatz'atzq̃", symbols=["ch", "tz'", "tz"]) == [
        "Ch",
        "a",
        "tz'",
        "a",
        "tz",
        "q̃",
    ]
    assert letters_of("tʃ.a.t", phonemes=True) == ["tʃ.", "a.", "t"]


def test_named_symbols_stay_whole_in_a_stored_model(tmp_path):
    words = [stem + end for stem in ("bac", "dic", "moc", "tuc", "lec") for end in ("", "ha", "ho")]
    model = quick_train(words, tmp_path, settings={"data.symbols": ["ch"]}).model
    assert {model.probabilities(word)[2] for word in ("bacha", "zucho")} == {0}


def test_decomposed_words_are_cut_like_composed_ones(finished):
    word = unicodedata.normalize("NFD", "cafés")
    morphs = [unicodedata.normalize("NFC", morph) for morph in finished.model.segment(word)]
    assert morphs == finished.model.segment("cafés")


@pytest.mark.parametrize(
    ("words", "folded"),
    [
        (["IŞIK", "ışık", "İyi", "iyi"], ["ışık", "iyi"]),
        (["INK", "ink", "ΟΣ", "ος"], ["ink", "οσ"]),
    ],
)
def test_case_is_folded_by_the_rule_of_the_words(words, folded, tmp_path):
    model = quick_train(words, tmp_path, settings={"data.case": "fold"}, sweeps=2).model
    assert model.analyser.trained.known.to_pylist() == folded
    assert "".join(model.segment(words[0])) == words[0]


def test_a_length_mark_stays_with_its_letter(tmp_path):
    assert letters_of("ːtaːːmã-ːコー", cut_length_marks=False) == [
        "ː",
        "t",
        "aːː",
        "m",
        "ã",
        "-",
        "ː",
        "コー",
    ]
    words = [stem + end for stem in ("taka", "muni", "solo", "pera") for end in ("", "ː", "ːn")]
    assert quick_train(words, tmp_path / "joined").model.probabilities("takaːn")[3] == 0
    apart = quick_train(words, tmp_path / "apart", settings={"data.cut_length_marks": True})
    assert apart.model.probabilities("takaːn")[3] > 0


def test_a_label_that_cuts_before_a_length_mark_cuts_after_it(tmp_path, caplog):
    model = quick_train(["taka", "takaːn", "muniː", "muni"], tmp_path).model
    learned = model.learn({"takaːn": ["taka", "ːn"], "muniː": ["muni", "ː"]})
    assert learned.segment_all(["takaːn", "muniː"]) == [["takaː", "n"], ["muniː"]]
    assert "inside a letter: 2" in caplog.text


def test_a_label_may_show_a_vowel_sign_on_a_circle(finished, tmp_path):
    (tmp_path / "labels.tsv").write_text("लड़कों\tलड़क·◌ों\n")
    model = finished.model.learn(tmp_path / "labels.tsv")
    assert model.segment("लड़कों") == ["लड़क", "ों"]


def test_learn_says_that_it_cannot_change_what_a_letter_is(finished, tmp_path, caplog):
    (tmp_path / "labels.tsv").write_text("walked\twalk ed\n")
    finished.model.learn(tmp_path / "labels.tsv", {"data.cut_length_marks": True})
    assert "data.cut_length_marks changes nothing here" in caplog.text


def test_a_suffix_may_start_with_a_vowel_sign_and_is_shown_on_a_circle(tmp_path):
    result = cli("train", "wordfreq:hi:3000", "--out", tmp_path, *QUICK_FLAGS)
    assert distmorph.load(tmp_path).segment("क्षेत्रों") == ["क्षेत्र", "ों"]
    assert not regex.search(r"·\pM", result.stdout)
    assert "◌" not in (tmp_path / "segmentations.tsv").read_text()
    assert join_morphs(["क्षेत्र", "ों"]) == "क्षेत्र·◌ों"
