"""What the site adds to the pages. `scripts/build-docs` checks that the whole of it builds."""

import subprocess
import sys

import pytest
import typer
from sphinx.util.inventory import InventoryFile

import distmorph
from distmorph.cli.commands import app
from scripts.refresh_docs import ROOT

INDEX = """# Manual

## Reference

- [API](api.md): functions
- [Commands](commands.md): options

[A broken link](api.md#nowhere)
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The folder and the outcome of a strict build, of the two references and one broken link."""
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    (source / "docs").mkdir()
    (source / "docs/index.md").write_text(INDEX)
    for name in ("api", "commands"):
        (source / f"docs/{name}.md").write_text(f"# {name}\n")
    options = ["--fail-on-warning", "--quiet", "--conf-dir", ROOT / "docs"]
    command = [sys.executable, "-m", "sphinx", *options, source, site]
    return site, subprocess.run(command, capture_output=True, text=True, check=False)


def test_a_broken_anchor_fails_the_build(built):
    _, result = built
    (warning,) = result.stderr.splitlines()
    assert result.returncode and "nowhere" in warning


def test_the_api_reference_has_the_public_names_and_their_methods_and_no_more(built):
    site, _ = built
    inventory = InventoryFile.loads((site / "objects.inv").read_bytes(), uri="").data
    listed = {
        name for kind in ("function", "class", "exception") for name in inventory[f"py:{kind}"]
    }
    assert {f"distmorph.{name}" for name in distmorph.__all__} <= listed
    methods = {
        f"distmorph.{kind.__name__}.{name}"
        for kind in (distmorph.Run, distmorph.Segmenter, distmorph.Inflector)
        for name in dir(kind)
        if not name.startswith("_") and callable(getattr(kind, name))
    }
    transformer = "distmorph.integrations.sklearn.MorphTransformer"
    assert {transformer, "distmorph.integrations.spacy.MorphComponent"} <= listed
    methods |= {f"{transformer}.fit", f"{transformer}.transform"}
    assert set(inventory["py:method"]) == methods
    assert ">analyser<" not in (site / "docs/api.html").read_text("utf-8")


def test_the_command_reference_has_every_command_and_option(built):
    site, _ = built
    page = (site / "docs/commands.html").read_text("utf-8")
    for name, command in typer.main.get_command(app).commands.items():
        section = page.split(f'<section id="distmorph-{name}">')[1].split("</section>")[0]
        flags = [flag for option in command.params for flag in option.opts if flag.startswith("--")]
        assert [flag for flag in flags if f">{flag}<" not in section] == [], name
    assert "word&lt;TAB&gt;morph" in page
