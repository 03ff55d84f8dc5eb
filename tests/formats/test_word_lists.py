import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from distmorph import DistmorphError
from distmorph.formats.reading import read_word_lists
from distmorph.formats.settings import DataSettings
from distmorph.words.packing import training_set
from distmorph.words.word_list import word_list_of

CLEAN = "3 Käse\n2 käse\n1 007\n4 null\n5 Käse\n"
COUNTS = [("Käse", 8), ("käse", 2), ("007", 1), ("null", 4)]


def pairs(word_list):
    return list(zip(word_list.words.to_pylist(), word_list.counts.tolist(), strict=True))


def read(folder, *contents, **settings):
    paths = [folder / f"list{i}.txt" for i in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return pairs(read_word_lists(paths, DataSettings(**settings)))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "Käse\t3\nkäse 2\n007 1\nnull 4\nKäse 5",
        "\n" + CLEAN.replace("\n", "  \r\n\r\n  "),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
)
def test_every_form_of_a_list_reads_alike(tmp_path, content, caplog):
    assert read(tmp_path, content) == COUNTS
    assert not caplog.records


def test_several_files_add_up_whatever_their_layouts(tmp_path):
    assert read(tmp_path, "b\na\nb\n12\n", "5 a\n", "c 2\n") == [
        ("b", 2),
        ("a", 6),
        ("12", 1),
        ("c", 2),
    ]


def test_latin_1_is_read_with_a_warning(tmp_path, caplog):
    assert read(tmp_path, CLEAN.encode("latin-1")) == COUNTS
    assert "line 1: not valid UTF-8" in caplog.text
    assert "Windows-1252" in caplog.text


def test_the_encoding_setting_overrides(tmp_path, caplog):
    assert read(tmp_path, "дом\n".encode("koi8-r"), encoding="koi8-r") == [("дом", 1)]
    assert not caplog.records
    with pytest.raises(DistmorphError, match="line 2: not valid utf-8"):
        read(tmp_path, "a\nä".encode("latin-1"), encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (gzip.compress(b"a\n", mtime=0)[:-5], "damaged gzip"),
        ("3 a\n\n-2 b\n", "line 3: the count is negative"),
        ("a -2\n", "line 1: the count is negative"),
        ("3 a\nmany b\n", "line 2: the count is not a whole number"),
        ("3 a\n2.5 b\n", "line 2: the count is not a whole number"),
        ("3 a\n" + "9" * 30 + " b\n", "line 2: the count is not a whole number"),
        ("3 a\nb\n4 c\n5 e f\n", "lines 2, 4: expected `count word`"),
        ("a\nb c\n", "line 2: expected one word"),
        ("some running text\n", "line 1: expected one word, or a word and a numeric count"),
        ("1 2\n3 4\n", "data.layout"),
    ],
)
def test_a_bad_list_is_refused_with_its_file_and_line(tmp_path, content, message):
    with pytest.raises(DistmorphError, match=f"list0.txt.*{message}"):
        read(tmp_path, content)


def test_the_layout_setting_settles_two_numeric_columns(tmp_path):
    assert read(tmp_path, "1 2\n", layout="word-count") == [("1", 2)]


@given(st.binary(max_size=40) | st.text("a1 \t\n-,\x85\u2028", max_size=30).map(str.encode))
def test_any_bytes_give_words_or_a_clear_error(tmp_path_factory, content):
    try:
        words = read(tmp_path_factory.mktemp("any"), content)
    except DistmorphError as error:
        assert "list0.txt" in str(error)
    else:
        assert all(word.split() == [word] and count >= 0 for word, count in words)


def test_the_built_in_list_is_the_most_frequent_words():
    words = pairs(read_word_lists(["wordfreq:en:300"], DataSettings()))
    assert len(words) == 300
    assert words[0][0] == "the"
    assert [count for _, count in words] == sorted((count for _, count in words), reverse=True)


@pytest.mark.parametrize("source", ["wordfreq:xx", "wordfreq:en:0", "wordfreq:en:many"])
def test_a_bad_built_in_list_is_refused(source):
    with pytest.raises(DistmorphError, match=source):
        read_word_lists([source], DataSettings())


@pytest.mark.parametrize("count", [-1, 1.5, "3", None, float("nan")])
def test_a_bad_count_in_a_mapping_is_refused(count):
    with pytest.raises(DistmorphError, match="count of 'b'"):
        word_list_of({"a": 1, "b": count})


@pytest.mark.parametrize(
    ("weighting", "weights"),
    [("types", [1, 1]), ("log2", [7, 2]), ("log", [5, 1]), ("tokens", [102, 2])],
)
def test_weighting_and_min_count_apply_to_the_pieces(weighting, weights):
    settings = DataSettings(weighting=weighting, min_count=2)
    training = training_set(word_list_of({"ab": 100, "rare": 1, "ab-c": 2}), settings, "pieces")
    assert training.strings.to_pylist() == ["ab", "c"]
    assert training.words.weights.tolist() == weights


@pytest.mark.parametrize(
    ("counts", "message"),
    [({"a": 0}, "min_count"), ({"-": 1}, "no word"), ({"a": 2**31}, "add up to over")],
)
def test_a_list_that_cannot_be_trained_on_is_refused(counts, message):
    with pytest.raises(DistmorphError, match=message):
        training_set(word_list_of(counts), DataSettings(weighting="tokens"), "pieces")
