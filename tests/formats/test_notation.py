import csv
import io
import re
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import distmorph
from distmorph.formats.analyses import read_segmentations
from distmorph.formats.lists.unimorph import read_tables
from distmorph.formats.output import CSV_START, csv_lines
from distmorph.words.cells import Row, slot_of
from tests.formats.reading import advised_settings, analyses_in_file, save, words_in
from tests.support import quick_train


@pytest.mark.parametrize(
    ("word", "analysis", "morphs"),
    [
        ("Watoto", "wa-toto", "Wa-toto"),
        ("toto", "Ø-toto-∅", "toto"),
        ("bibili", "bi~bili", "bi-bili"),
        ("tomka", "tom=ka", "tom-ka"),
        ("bumili", "b<um>ili", "b-um-ili"),
        ("bumili", "-um- bili", "b-um-ili"),
        ("cats", "cat @@s", "cat-s"),
        ("baking", "bake-ing", "bak-ing"),
        ("cities", "city-es", "citi-es"),
    ],
)
def test_an_analysis_is_read_as_it_was_meant(word, analysis, morphs, tmp_path):
    assert analyses_in_file(save(tmp_path, "labels", f"{word}\t{analysis}\n")) == morphs


def test_all_problems_are_listed_at_once_and_the_first_row_is_no_header(tmp_path, caplog):
    rows = "went,go-ed\ncats,cat-s\nblank,\nstopping,stop-ing\n"
    rows += "baking,bake-ing\nice creams,ice cream-s\n"
    assert analyses_in_file(save(tmp_path, "labels.csv", rows)) == "cat-s bak-ing ice cream-s"
    (message,) = caplog.messages
    assert re.findall(r"line (\d)", message) == ["1", "4", "5"]


@given(st.lists(st.text("'+=-@ak", min_size=2, max_size=4), min_size=1, max_size=5, unique=True))
def test_what_we_write_as_csv_reads_back_unchanged(tmp_path_factory, words):
    data = CSV_START + csv_lines("".join(f"{w}\t{w[0]} {w[1:]}\n" for w in words).encode())
    cells = [cell for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) for cell in row]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    found = read_segmentations(save(tmp_path_factory.getbasetemp(), "guarded.csv", data))
    assert found == {word: [[word[0], word[1:]]] for word in words}


def test_the_apostrophes_of_other_files_are_letters(tmp_path, caplog):
    assert words_in(save(tmp_path, "a.csv", "word,n\n'+ki,2\n+ki,1\n")) == "'+ki +ki"
    path = save(tmp_path, "b.csv", "word,n\n'+ki,2\nta,1\n")
    assert words_in(path) == "'+ki ta"
    assert words_in(path, **advised_settings(caplog.text)[0]) == "+ki ta"


TABLES = [
    Row(lemma, lemma + ending, features)
    for lemma in ("talo", "kala", "pesu")
    for ending, features in (("lla", "ADE"), ("ssa", "INE"))
]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_columns_of_seeds_come_in_any_order(order, tmp_path):
    text = "".join("\t".join(row[index] for index in order) + "\n" for row in TABLES)
    assert read_tables(save(tmp_path, "seeds", text)) == TABLES


def test_seeds_may_have_a_column_for_each_slot(tmp_path):
    text = "lemma,ADE,INE\n" + "".join(f"{x},{x}lla,{x}ssa\n" for x in ("talo", "kala", "pesu"))
    assert read_tables(save(tmp_path, "seeds", text)) == TABLES


def test_nested_features_are_compared_as_trees(tmp_path):
    assert slot_of("V;NOM(1,SG);ACC(3;PL)") == slot_of("ACC(PL,3);NOM(SG,1);V")
    assert slot_of("ARG(1,SG);ARG(2,PL)") != slot_of("ARG(1,PL);ARG(2,SG)")
    first, second = "N;SG;PSS(1,PL,X)", "N;PL;PSS(1,SG,X)"
    gold = save(tmp_path, "gold", f"ev\tevimiz\t{first}\nev\tevlerim\t{second}\n")
    swapped = save(tmp_path, "swapped", f"ev\tevimiz\t{second}\nev\tevlerim\t{first}\n")
    assert distmorph.evaluate(gold, swapped, "forms")["accuracy"] == 0
    model = quick_train(
        None, tmp_path / "run", model="paradigms", settings={"model.seeds": str(gold)}
    ).model
    assert model.inflect("el") == {first: "elimiz", second: "ellerim"}


@pytest.mark.parametrize(
    "content",
    [
        "word,prefix,root,suffix,gloss\nevler,,ev,-ler,houses\nevde,,ev,de,at home\n",
        "ev-ler\thouse-PL\nev-de\thouse-LOC\n",
        "word,syllables,morphemes\nevler,e.vler,ev-ler\nevde,e.vde,ev-de\n",
        "evler,e vler,ev ler\nevde,e vde,ev de\n",
    ],
)
def test_the_analyses_are_found_among_other_columns(content, tmp_path):
    assert analyses_in_file(save(tmp_path, "labels", content)) == "ev-ler ev-de"
