"""Search terms, and the dictionaries of stems that are exported for search engines."""

import json
import sqlite3
import unicodedata

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import distmorph
from distmorph import DistmorphError
from distmorph.exports.stemmers import stem_table
from distmorph.segmentation import terms
from tests.support import assert_refused, cli, quick_train, toy_language

GOLD = toy_language()
STEM, OTHER, THIRD = list(dict.fromkeys(morphs[0] for morphs in GOLD.values()))[:3]
PIECES = [STEM, OTHER.upper(), "ify", "en", "1984", "x" * 70, *" \n-'.İßΣ\u0301\u00ad\u200cکि😀"]
TEXTS = st.text() | st.lists(st.sampled_from(PIECES)).map("".join)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return quick_train(list(GOLD), tmp_path_factory.mktemp("toy"), sweeps=40)


def test_a_word_has_its_family_its_stem_and_its_first_letters(run):
    family, stem, start = run.model.terms(f"{STEM}ify")
    assert family == stem == STEM
    assert STEM.startswith(start) and len(start) > 3
    assert run.model.terms(f"“{STEM.upper()}EN”,") == [family, stem, start]


@given(TEXTS)
@example("a\ud800b")
def test_each_word_has_one_to_three_terms_whatever_was_asked_before(run, text):
    found, finder = run.model.terms(text), run.model._term_finder(())
    by_word = list(map(run.model.terms, finder.runs.tokens_of(text)))
    assert found == [term for of_word in by_word for term in of_word]
    assert all(1 <= len(of_word) <= 3 for of_word in by_word)
    assert all(term.split() == [term] for term in found)
    assert run.model.terms(unicodedata.normalize("NFD", text)) == found


def test_a_few_words_get_the_terms_that_they_get_among_many(run, monkeypatch):
    words = [*list(GOLD)[:60], *(word[1:] + "ech" for word in list(GOLD)[:150]), "écu", "q"]
    together = distmorph.load(run).terms_all(words)
    monkeypatch.setattr(terms, "WORDS_BEFORE_TABLE", 10**6)
    monkeypatch.setattr(terms, "MOST_REMEMBERED", 50)
    assert list(map(distmorph.load(run).terms, words)) == together
    assert [of_word[0] for of_word in together[:60]] == list(map(run.model.family, words[:60]))


@pytest.mark.parametrize(
    ("document", "query"),
    [
        ("in 1984.", "1984"),
        ("the 1980s", "1980"),
        ("⚠️Qxzzy", "qxzzy"),
        ("Qxzzy's", "QXZZY"),
        ("Straße", "STRASSE"),
        ("hy\u00adphen", "hyphen"),
        (f"{OTHER}-{STEM}is", f"{STEM}en"),
    ],
)
def test_numbers_names_and_unseen_words_are_found(run, document, query):
    assert set() < set(run.model.terms(query)) <= set(run.model.terms(document))


def test_no_number_is_cut(run):
    assert set(run.model.terms("1984 b52")) == {"1984", "b52", "52"}


def test_a_name_with_a_number_is_found_by_the_name(run):
    assert run.model.terms(f"{STEM}is15")[1:] == ["15", STEM]


def test_a_turkish_model_finds_a_capital_i_by_either_letter():
    words = [word.replace("u", "ı") for word in GOLD]
    model = distmorph.fit([*words, "IBM"], settings={"data.case": "fold"}, chains=1, sweeps=10)
    word = next(word for word in words if "ı" in word and "i" not in word)
    assert model.terms(f"IBM {word.upper()}") == model.terms(f"ibm {word}")
    assert model.terms("ibm IBM", ["IBM"]) == ["ibm", "ibm"]


def test_protected_words_are_left_alone(run):
    text, protected = f"{STEM.title()}ify, C++ (node.js) abc++", [f"{STEM}IFY", "c++", "Node.js"]
    found = run.model.terms(text, protected)
    assert found == [f"{STEM}ify", "c++", "node.js", *run.model.terms("abc")]
    assert STEM in run.model.terms(text)


@pytest.mark.parametrize(
    "arguments", [(None,), (b"a",), ("a", ["two words"]), ("a", [1]), ("a", 1)]
)
def test_what_is_no_text_or_no_word_is_refused(run, arguments):
    with pytest.raises(DistmorphError):
        run.model.terms(*arguments)


def test_sqlite_finds_a_document_by_another_form(run):
    documents = [f"{OTHER}is {THIRD}", f"{STEM}ify {THIRD}en", f"{THIRD}ech"]
    index = sqlite3.connect(":memory:")
    index.execute("CREATE VIRTUAL TABLE docs USING fts5(terms, tokenize=ascii)")
    rows = [(" ".join(of_text),) for of_text in run.model.terms_all(documents)]
    index.executemany("INSERT INTO docs VALUES (?)", rows)
    query = " OR ".join(f'"{term}"' for term in run.model.terms(f"{STEM}ech {THIRD}is"))
    ranked = index.execute("SELECT rowid FROM docs(?) ORDER BY rank", [query]).fetchall()
    assert (ranked[0], len(ranked)) == ((2,), 3)


def test_the_command_gives_the_terms_of_words_lines_and_records(run, tmp_path):
    def line_of(text):
        return " ".join(run.model.terms(text, ["C++"]))

    (tmp_path / "keep").write_text("# a comment\nC++\n")
    command = "segment", run.path, "--terms", "--protected", tmp_path / "keep"
    assert cli(*command, stdin=f"{STEM}is\n").stdout == f"{STEM}is\t{line_of(STEM + 'is')}\n"
    lines = [f"{STEM}is, in C++.", "", "...", f"{OTHER}"]
    assert cli(*command, "--text", stdin="\n".join(lines)).stdout == "\n".join(map(line_of, lines))
    record = json.dumps({"id": 7, "text": f"<b>{lines[0]}</b>"})
    printed = cli(*command, "--text", "--set=data.protect=tags", stdin=record).stdout
    assert json.loads(printed) == {"id": 7, "text": line_of(lines[0])}
    (tmp_path / "keep").write_text("New York\n")
    assert_refused(cli(*command, stdin="a"), "line 1", "one protected word")
    assert_refused(cli("segment", run.path, "--terms", "--stems", stdin="a"), "--terms")


def read_rules(text):
    """As Elasticsearch's `StemmerOverrideTokenFilterFactory` splits a rule."""
    rules = [line.split("=>") for line in text.splitlines()]
    return {word.strip(): stem.strip() for words, stem in rules for word in words.split(",")}


def test_both_dictionaries_give_each_token_its_family(tmp_path):
    words = [*GOLD, f"{STEM.upper()}IS", f"{OTHER}-qoqaq", "Straße", "l", f"l'{STEM}qq", "a,b=>#c"]
    words.remove(f"{THIRD}ify")
    (tmp_path / "keep").write_text(f"{OTHER}ify\n")
    run = quick_train(words, tmp_path / "run", sweeps=40, settings={"data.case": "fold"})
    for kind in ("opensearch", "solr"):
        options = "--format", kind, "--out", tmp_path / kind, "--protected", tmp_path / "keep"
        assert cli("export", run.path, *options).returncode == 0
    table = dict(line.split("\t") for line in (tmp_path / "solr").read_text().splitlines())
    assert read_rules((tmp_path / "opensearch").read_text()) == table
    assert table[f"{STEM}is"] == table[f"{STEM}ify"] == STEM
    assert table[f"{OTHER}ify"] == f"{OTHER}ify"
    assert table["straße"] == table["strasse"]
    assert table[f"l’{STEM}qq"] == table[f"l'{STEM}qq"]
    assert table[f"{THIRD}ify"] == THIRD  # a form that the list lacks
    assert {"qoqaq", "a", "b", "c"} < table.keys()
    assert all(word == word.lower() and stem for word, stem in table.items())


def test_a_dictionary_joins_a_name_and_its_forms_with_an_apostrophe(run, caplog):
    names = ["nfl", "qoq", "gazze", STEM, f"{OTHER}ify"]
    words = [f"{name}'{ending}" for name in names for ending in ("de", "nin")]
    table = stem_table(run.model.analyser, words, ["NFL", "C++"])
    assert table["nfl'de"] == table["nfl"] == "nfl"
    assert all(table[word] == table[word.partition("'")[0]] for word in words)
    assert "c++" in caplog.text
