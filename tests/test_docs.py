import re

import pytest
import yaml

from distmorph.base import flatten
from distmorph.models.registry import MODELS
from distmorph.runs.settings import Settings
from scripts.refresh_docs import PAGES, ROOT, ExampleError, run_page


def test_the_settings_page_has_every_setting_with_its_default():
    rows = re.findall(r"^\| `(\S+)` \| `(.+?)` \|", (ROOT / "docs/settings.md").read_text(), re.M)
    documented = {(key, str(yaml.safe_load(value))) for key, value in rows}
    trees = [flatten(Settings(model=model()).model_dump()) for model in MODELS.values()]
    actual = {(key, str(value)) for tree in trees for key, value in tree.items()}
    assert {row for row in documented ^ actual if row[0] != "model.name"} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def output_of(run, fragment):
    """What the one example that contains `fragment` printed."""
    (output,) = (output for code, output in run.outputs.items() if fragment in code)
    return output


def f_score(table):
    header, row = (line.split() for line in table.splitlines()[-2:])
    return float(row[header.index("f1")])


def test_the_linguists_tutorial_learns_the_final_vowel_from_its_labels(tmp_path):
    run = run_page(ROOT / "docs/field-linguists.md", tmp_path)
    before = f_score(output_of(run, "gold.tsv runs/first"))
    after = f_score(output_of(run, "gold.tsv runs/second"))
    assert 0.7 < before < 0.9 and after > 0.95
    assert (tmp_path / "runs/first/report.html").exists()
    assert len((tmp_path / "runs/analysed.csv").read_text().splitlines()) == 601
    assert "kuandika\tniliandika\tV;PST;1;SG" in output_of(run, "distmorph inflect")


def test_the_engineers_tutorial_marks_text_and_gets_it_back(tmp_path):
    run = run_page(ROOT / "docs/nlp-engineers.md", tmp_path)
    assert "re@@ build@@ ing" in output_of(run, "tee runs/marked.txt")
    assert output_of(run, "cmp") == "identical\n"
    assert " teach," in output_of(run, "--stems")
    assert output_of(run, "你好") == "'Unkindness, in any script: 你好'\n"


def test_the_python_example_finds_morphs(tmp_path):
    run = run_page(ROOT / "docs/usage.md", tmp_path)
    assert output_of(run, "model.segment(") == "['re', 'build', 'ing']\n"
    assert output_of(run, "distmorph.evaluate") == "1.0\n"


def run_text(text, folder):
    (folder / "page.md").write_text(text)
    return run_page(folder / "page.md", folder / "scratch").text


def test_outputs_are_renewed_without_progress_or_the_scratch_path(tmp_path):
    page = (
        "```sh\nfalse\n```\n"
        "```console\n$ echo sweep 1/9; ls \\\n  $PWD/docs/examples/story.txt\n{}```\n"
        "```pycon\n>>> a = (1 +\n...      1)\n>>> a\n{}```\n"
    )
    fresh = page.format("docs/examples/story.txt\n", "2\n")
    assert run_text(page.format("stale\n", "3\n"), tmp_path) == fresh


@pytest.mark.parametrize("command", ["false | head", f"echo {ROOT}"], ids=["failure", "path"])
def test_a_failure_or_a_path_of_this_machine_is_refused(command, tmp_path):
    with pytest.raises(ExampleError):
        run_text(f"```console\n$ {command}\n```\n", tmp_path)
