import pytest

from distmorph import DistmorphError
from distmorph.formats.analyses import read_segmentations


def read(folder, text):
    (folder / "gold").write_text(text)
    return read_segmentations(folder / "gold")


@pytest.mark.parametrize(
    ("line", "analyses"),
    [
        ("cats\tcat s", [["cat", "s"]]),
        ("cats\tcat s, cats", [["cat", "s"], ["cats"]]),
        ("cats\tcat s\t0.000 0.000 1.000", [["cat", "s"]]),
        ("cats\tcat:cat_N s:+PL, cat:cat_V s:+3SG", [["cat", "s"], ["cat", "s"]]),
        ("ex-men\tex:ex_p -:~ men:man_N ~:+PL", [["ex", "-", "men"]]),
        ("eu:ssa\teu\\::eu ssa:+INE", [["eu:", "ssa"]]),
        ("eu:ssa\teu: ssa", [["eu:", "ssa"]]),
        ("a,b\ta, b", [["a,", "b"]]),
        ("#tags\t#tag s", [["#tag", "s"]]),
    ],
)
def test_both_formats_are_read(tmp_path, line, analyses):
    assert read(tmp_path, f"# a comment\n\n{line}\n") == {line.split("\t")[0]: analyses}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cats\ndogs\n", "no word has an analysis"),
        ("cats\tcat_N +PL\n", "line 1: the morphs .* do not spell 'cats'"),
        ("\n", "empty"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, text, message):
    with pytest.raises(DistmorphError, match=message):
        read(tmp_path, text)
