import sys
from typing import Annotated

from typer import Argument, Option


def ui(
    place: Annotated[
        str | None,
        Argument(
            metavar="[PLACE]", help="A run, a folder of runs, or an mlflow.db. Default: runs/"
        ),
    ] = None,
    port: Annotated[int, Option(min=1, max=65535, metavar="N")] = 5000,
) -> None:
    """Serve the MLflow dashboard, to this machine only."""
    from distmorph.tracking.dashboard import HOST, check_port, find_database, serve

    database = find_database(place)
    check_port(port)
    print(f"The dashboard is starting at http://{HOST}:{port}. Ctrl-C stops it.", file=sys.stderr)
    serve(database, port)
