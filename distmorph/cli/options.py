"""Options that several commands share."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, BadParameter, Option

if TYPE_CHECKING:
    from distmorph.execution.settings import ExecutionSettings


def _find_model(name: str) -> str:
    if not name.startswith("wordfreq:"):  # before any slow import
        return name
    from distmorph.runs.ready import find_model

    return find_model(name)


RunArgument = Annotated[str, Argument(metavar="DIR", help="A run directory.")]
ModelArgument = Annotated[
    str,
    Argument(
        metavar="MODEL",
        help="A run, its model.arrow, wordfreq:LANG, or a Morfessor segmentation file.",
        callback=_find_model,
    ),
]
ConfigArgument = Annotated[
    str, Argument(metavar="CONFIG", help="Settings, or an experiment, in YAML.")
]
Executor = Annotated[
    str | None,
    Option(metavar="auto|local|ray", help="auto uses threads, and Ray where a cluster is named."),
]
Workers = Annotated[
    int | None, Option(metavar="N", help="Threads or Ray actors. By default, one a core.")
]
RayAddress = Annotated[
    str | None, Option(metavar="ADDRESS", help="Join this Ray cluster instead of starting one.")
]
JobAddress = Annotated[
    str | None, Option("--address", metavar="URL", help="Do it as a job, through this job API.")
]
TrackingUri = Annotated[
    str | None,
    Option(metavar="URI|none", help="MLflow's store. By default, mlflow.db beside the run."),
]
Parameters = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="The value of ${NAME} in the config. Repeatable."),
]
DataAssignments = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help="A data.* setting, such as data.columns=2. Repeatable."
    ),
]
CorpusAssignments = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="A data.* or execution.* setting. Repeatable."),
]
Examples = Annotated[
    list[str] | None,
    Option(metavar="FILE", help="An analysed text or a lexicon, only to learn from. Repeatable."),
]
Protected = Annotated[
    str | None, Option(metavar="FILE", help="Words that search terms leave whole, one a line.")
]
Csv = Annotated[bool, Option("--csv", help="Print CSV, for a spreadsheet.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The input's encoding, if it is not UTF-8.")
]


def by_name(parameters: list[str] | None) -> dict[str, str]:
    for parameter in parameters or []:
        if "=" not in parameter:
            raise BadParameter(f"--param takes NAME=VALUE, not {parameter!r}.")
    return dict(parameter.split("=", 1) for parameter in parameters or [])


def data_flags(assignments: list[str] | None, encoding: str | None) -> list[str]:
    """The flags that pass these options on to a job."""
    flags = [f"--set={assignment}" for assignment in assignments or []]
    return [*flags, f"--encoding={encoding}"] if encoding else flags


def corpus_settings(
    assignments: list[str] | None, encoding: str | None, ray_address: str | None
) -> tuple[dict[str, Any], "ExecutionSettings"]:
    """The `data.*` settings that are given, and where the files are to be worked on."""
    from distmorph.execution.settings import ExecutionSettings
    from distmorph.formats.validation import require_known, validate

    given = data_assignments(assignments, encoding)
    known = [f"execution.{name}" for name in ExecutionSettings.model_fields]
    execution = {}
    for key in [key for key in given if key.startswith("execution.")]:
        require_known(key, dict.fromkeys(known))
        execution[key.removeprefix("execution.")] = given.pop(key)
    if ray_address:
        execution["ray_address"] = ray_address
    return given, validate(ExecutionSettings, execution, "execution")


def data_assignments(assignments: list[str] | None, encoding: str | None) -> dict[str, Any]:
    from distmorph.runs.configure import parse_assignments

    return parse_assignments(assignments or []) | ({"data.encoding": encoding} if encoding else {})
