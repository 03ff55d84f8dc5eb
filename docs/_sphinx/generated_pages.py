"""A Sphinx extension that appends the menu and the two references to their pages.

The files in the repository then hold only plain Markdown.
"""

import inspect
import re

import typer

import distmorph
from distmorph.cli.commands import app as command_line

GROUP = re.compile(r"^## (.+)\n((?:(?!## ).*\n)*)", re.M)
LISTED_PAGE = re.compile(r"^- \[(.+?)\]\((.+?)\.md\)", re.M)
CLASS_OPTIONS = (
    ":members:",
    ":inherited-members:",
    ":undoc-members:",
    ":exclude-members: analyser",
)


def menu(index: str) -> str:
    """A section of the sidebar for each list of the index."""
    sections = []
    for heading, text in GROUP.findall(index):
        entries = [f"{title.strip('`')} <{page}>" for title, page in LISTED_PAGE.findall(text)]
        sections.append(fence("{toctree}", f":caption: {heading}", ":hidden:", "", *entries))
    return "\n".join(sections)


def api_reference() -> str:
    public = {name: getattr(distmorph, name) for name in distmorph.__all__}
    sections = {"Functions": [], "Classes": [], "Errors": []}
    for name, value in public.items():
        if not inspect.isclass(value):
            sections["Functions"].append(autodoc("function", name))
        elif issubclass(value, Exception):
            sections["Errors"].append(autodoc("exception", name))
        else:
            sections["Classes"].append(autodoc("class", name, *CLASS_OPTIONS))
    sections["For other libraries"] = [
        autodoc("class", "integrations.sklearn.MorphTransformer", ":members: fit, transform"),
        autodoc("class", "integrations.spacy.MorphComponent"),
    ]
    return "\n".join(f"## {title}\n\n" + "\n".join(blocks) for title, blocks in sections.items())


def autodoc(kind: str, name: str, *options: str) -> str:
    directive = f".. auto{kind}:: distmorph.{name}"
    return fence("{eval-rst}", directive, *(f"   {option}" for option in options))


def command_reference() -> str:
    group = typer.main.get_command(command_line)
    top = group.context_class(group, info_name="distmorph")
    contexts = [
        command.context_class(command, info_name=name, parent=top)
        for name, command in group.commands.items()
    ]
    return "\n".join(map(describe_command, [top, *contexts]))


def describe_command(context: typer.Context) -> str:
    """What its `--help` says."""
    command = context.command
    lines = [
        f"## `{context.command_path}`\n",
        f"{escape(command.help)}\n",
        fence("text", command.get_usage(context).removeprefix("Usage: ")),
        "| Argument or option | Meaning |",
        "| --- | --- |",
    ]
    for parameter in command.get_params(context):
        if record := parameter.get_help_record(context):  # a hidden one has none
            name, meaning = record
            name = name.replace("|", r"\|")
            lines.append(f"| `{name}` | {escape(meaning)} |")
    return "\n".join(lines) + "\n"


def escape(text: str) -> str:
    """Help is plain text, in which `<TAB>` is no tag and `*` no emphasis."""
    return re.sub(r"[\\*_<>\[\]|$&]", r"\\\g<0>", text)


def fence(language: str, *lines: str) -> str:
    return "\n".join([f"```{language}", *lines, "```\n"])


def append_generated_text(app, page: str, source: list[str]) -> None:
    if page == "docs/index":
        source[0] += "\n" + menu(source[0])
    elif page == "docs/api":
        source[0] += "\n" + api_reference()
    elif page == "docs/commands":
        source[0] += "\n" + command_reference()


def hide_constructor(app, kind: str, name: str, *_) -> tuple[str, None] | None:
    """No class but the transformer is constructed by its users."""
    is_hidden = kind in ("class", "exception") and not name.endswith("Transformer")
    return ("", None) if is_hidden else None


def setup(app) -> None:
    app.connect("source-read", append_generated_text)
    app.connect("autodoc-process-signature", hide_constructor, priority=400)  # before numpydoc
