import pytest

from distmorph import DistmorphError
from distmorph.formats.reading import read_word_lists
from distmorph.formats.settings import DataSettings


def row(number, form, upos="_", xpos="_"):
    return "\t".join([number, form, "_", upos, xpos, *"_____"])


CONLLU = "\n".join(
    [
        "# text = We don't walk # 1 000",
        row("1", "We", "PRON", "PRP"),
        row("2-3", "don't"),
        row("2", "do", "AUX", "VBP"),
        row("3", "n't", "PART", "RB"),
        row("4", "walk", "VERB", "VB"),
        row("4.1", "run", "VERB", "VB"),
        row("5", "#", "SYM"),
        row("6", "1 000", "NUM"),
        "",
        row("1", "walk", "VERB", "VB"),
        "",
    ]
)


def read(folder, text, **settings):
    (folder / "input").write_text(text)
    word_list = read_word_lists([folder / "input"], DataSettings(**settings))
    return dict(zip(word_list.words.to_pylist(), word_list.counts.tolist(), strict=True))


def test_conllu_gives_its_syntactic_words(tmp_path, caplog):
    assert read(tmp_path, CONLLU) == {"We": 1, "do": 1, "n't": 1, "walk": 2, "#": 1}
    assert "a space in them are left out: 1" in caplog.text
    assert read(tmp_path, CONLLU, pos=["VERB", "VBP"]) == {"do": 1, "walk": 2}


@pytest.mark.parametrize(
    ("text", "pos", "message"),
    [
        (CONLLU + "2\tshort\n", [], "line 12"),
        (CONLLU, "verb", "data.pos"),
        ("a\n", "VERB", "not that"),
    ],
)
def test_bad_conllu_or_a_bad_filter_is_refused(tmp_path, text, pos, message):
    with pytest.raises(DistmorphError, match=message):
        read(tmp_path, text, pos=pos)


def test_running_text_is_cut_into_words(tmp_path, caplog):
    text = "“Don't,” said the well-known cat--the 2nd of 12 -- 'हिन्दी'.\n"
    expected = {
        "Don't": 1,
        "said": 1,
        "the": 2,
        "well-known": 1,
        "cat": 1,
        "2nd": 1,
        "of": 1,
        "हिन्दी": 1,
    }
    assert read(tmp_path, text, layout="text") == expected
    caplog.set_level("INFO")
    assert read(tmp_path, text) == expected
    assert "running text" in caplog.text
