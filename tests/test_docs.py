import re
import shlex
import subprocess
import textwrap
from pathlib import Path

import openpyxl
import pytest
import yaml

from distmorph.base import flatten
from distmorph.models.registry import MODELS
from distmorph.runs.settings import Settings
from tests.support import COMMAND, QUICK_FLAGS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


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


@pytest.mark.parametrize("page", ["field-linguists.md", "nlp-engineers.md"])
def test_a_tutorial_runs(page, english, tmp_path, monkeypatch):
    """As written, but for `train`, which is kept short and in this process."""
    monkeypatch.chdir(tmp_path)
    words = english.read_text().split()[1::2]
    book = openpyxl.Workbook()
    for word in ("word", *words):
        book.active.append([word])
    book.save("words.xlsx")
    Path("corpus.txt").write_text(textwrap.fill(" ".join(words).capitalize()))
    Path("tables.csv").write_text("lemma,form,features\ntalk,talked,V;PST\njump,jumped,V;PST\n")
    flags, command = shlex.join(map(str, QUICK_FLAGS)), shlex.join(COMMAND)
    quick = f'distmorph() {{ [ $1 = train ] && set -- "$@" {flags}; {command} "$@"; }}'
    printed = ""
    for language, code in re.findall(
        r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S
    ):
        if language == "python":
            exec(code, {})
        else:
            printed += subprocess.check_output(["bash", "-ec", f"{quick}\n{code}"], text=True)
    if page.startswith("field"):
        assert "walk\twalked\tV;PST" in printed
        assert len(Path("analysed.csv").read_text().splitlines()) == len(words)
    else:
        assert Path("marked.txt").read_text().replace("@@ ", "") == Path("corpus.txt").read_text()


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/usage.md").read_text(), re.S)[1], {})
    assert "runs/small" in capsys.readouterr().out
