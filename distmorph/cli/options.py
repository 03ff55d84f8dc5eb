"""Options that several commands share."""

from typing import Annotated

from typer import Argument, Option

RunArgument = Annotated[str, Argument(metavar="DIR", help="A run directory.")]
ModelArgument = Annotated[
    str, Argument(metavar="MODEL", help="A run directory or its model.arrow.")
]
ConfigArgument = Annotated[str, Argument(metavar="CONFIG", help="Settings in YAML.")]
Executor = Annotated[
    str | None,
    Option(metavar="auto|local|ray", help="auto uses Ray when there is more than one replica."),
]
Workers = Annotated[int | None, Option(metavar="N", help="Ray actors. By default, one a core.")]
RayAddress = Annotated[
    str | None, Option(metavar="ADDRESS", help="Join this Ray cluster instead of starting one.")
]
TrackingUri = Annotated[
    str | None,
    Option(metavar="URI|none", help="MLflow's store. By default, mlflow.db beside the run."),
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The input's encoding, if it is not UTF-8.")
]
