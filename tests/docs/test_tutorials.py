"""The tutorials print what they show, and that bears out what they say."""

from tests.docs.outputs import TUTORIALS, check_page

LINGUISTS, WORD_LISTS, ENGINEERS, PIPELINES, USAGE = TUTORIALS


def output_of(run, fragment):
    """What the one example that contains `fragment` printed."""
    (output,) = (output for code, output in run.outputs.items() if fragment in code)
    return output


def f_score(table):
    header, row = (line.split() for line in table.splitlines()[-2:])
    return float(row[header.index("f1")])


def test_the_linguists_tutorial_fills_the_gaps_of_its_text(tmp_path):
    run = check_page(LINGUISTS, tmp_path)
    assert "wa-li-nunua ki-tabu jana" not in output_of(run, "tail -10")
    assert "wa-li-nunua ki-tabu jana" in output_of(run, "tail -11")


def test_the_tutorial_on_lists_learns_the_final_vowel_from_its_labels(tmp_path):
    run = check_page(WORD_LISTS, tmp_path)
    before = f_score(output_of(run, "gold.tsv runs/first"))
    after = f_score(output_of(run, "gold.tsv runs/second"))
    assert 0.7 < before < 0.9 and after > 0.95
    assert (tmp_path / "runs/first/report.html").exists()
    assert len((tmp_path / "runs/analysed.csv").read_text().splitlines()) == 601
    assert "kuandika\tniliandika\tV;PST;1;SG" in output_of(run, "distmorph inflect")


def test_the_engineers_tutorial_finds_documents_by_other_forms(tmp_path):
    run = check_page(ENGINEERS, tmp_path)
    assert output_of(run, 'search("refunded').startswith("['Refunds")
    assert output_of(run, 'search("books').startswith("['Yearbooks")
    assert "kitchens" in output_of(run, "grep '=>")


def test_the_page_on_pipelines_marks_text_and_gets_it_back(tmp_path):
    run = check_page(PIPELINES, tmp_path)
    assert output_of(run, "predict") == "['money', 'school']\n"
    assert "re@@ build@@ ing" in output_of(run, "tee runs/marked.txt")
    assert output_of(run, "cmp") == "identical\n"
    assert " teach," in output_of(run, "--stems")
    assert output_of(run, "你好") == "'Unkindness, in any script: 你好'\n"


def test_the_python_example_finds_morphs(tmp_path):
    run = check_page(USAGE, tmp_path)
    assert output_of(run, "model.segment(") == "['re', 'build', 'ing']\n"
    assert output_of(run, "distmorph.evaluate") == "1.0\n"
