"""MLflow's dashboard, on loopback."""

import os
import socket
import sys
from pathlib import Path
from typing import NoReturn

from distmorph.base import DistmorphError
from distmorph.storage.run_directory import SUMMARY, RunDirectory
from distmorph.tracking.mirror import NO_CALLS_HOME
from distmorph.tracking.settings import DATABASE, SQLITE, database_file, resolved_uri

HOST = "127.0.0.1"


def find_database(place: str | None) -> Path:
    """The database of a run, or in a folder of runs, or where a new run would put it."""
    if place is None:
        uri = resolved_uri(None, Path("runs"))
    elif (run := RunDirectory(place)).exists(SUMMARY):
        uri = run.read_config()["tracking"]["uri"]
    else:
        uri = f"{SQLITE}{Path(place, DATABASE) if Path(place).is_dir() else place}"
    database = database_file(uri)
    if database is None:
        raise DistmorphError(f"There is no local database to show: the tracking URI is {uri}.")
    if not database.is_file():
        raise DistmorphError(f"There is no {database}. Name a run: distmorph ui DIR.")
    return database.resolve()


def check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise DistmorphError(f"Cannot listen on port {port}: {reason}. Try --port.") from None


def serve(database: Path, port: int) -> NoReturn:
    """Become the server, so that whatever stops this process stops it."""
    command = [sys.executable, "-P", "-m", "mlflow", "server", "--workers", "1"]
    command += ["--host", HOST, "--port", str(port), "--backend-store-uri", f"{SQLITE}{database}"]
    no_job_queue = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    os.chdir(database.parent)
    os.execve(sys.executable, command, dict(os.environ) | NO_CALLS_HOME | no_job_queue)
