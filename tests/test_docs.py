import re
from pathlib import Path

import pytest
import yaml

from distmorph.base import flattened
from distmorph.models.registry import MODELS
from distmorph.runs.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_settings_page_has_every_setting_with_its_default():
    rows = re.findall(r"^\| `(\S+)` \| `(.+?)` \|", (ROOT / "docs/settings.md").read_text(), re.M)
    documented = {(key, str(yaml.safe_load(value))) for key, value in rows}
    trees = [flattened(Settings(model=model()).model_dump()) for model in MODELS.values()]
    actual = {(key, str(value)) for tree in trees for key, value in tree.items()}
    assert {row for row in documented ^ actual if row[0] != "model.name"} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/usage.md").read_text(), re.S)[1], {})
    assert "runs/small" in capsys.readouterr().out
