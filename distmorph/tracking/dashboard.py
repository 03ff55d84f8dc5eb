"""MLflow's dashboard, on loopback."""

import os
import socket
import sqlite3
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import NoReturn
from urllib.parse import quote, urlencode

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


def link_to_traces(database: Path, place: str | None, port: int) -> str:
    """The charts of a run's chains, or of those of the newest run."""
    run_id = None
    if place is not None and (run := RunDirectory(place)).holds_run():
        run_id = run.read_summary()["id"]
    # Read with SQLite itself, since MLflow takes seconds to import.
    query = (
        "SELECT experiment_id, value FROM runs JOIN tags USING (run_uuid) WHERE key = "
        "'distmorph.id' "
        "AND value = coalesce(?, value) AND lifecycle_stage = 'active' ORDER BY start_time DESC"
    )
    try:
        with closing(sqlite3.connect(database)) as store:
            found = store.execute(query, [run_id]).fetchone()
    except sqlite3.Error:
        found = None
    if found is None:
        return f"http://{HOST}:{port}"
    of_the_run = f"tags.`distmorph.id` = '{found[1]}'"
    view = {
        "searchFilter": f"{of_the_run} AND attributes.run_name LIKE 'chain-%'",
        "compareRunsMode": "CHART",
        "workflowType": "machine_learning",
    }
    return f"http://{HOST}:{port}/#/experiments/{found[0]}/runs?{urlencode(view, quote_via=quote)}"


def log_file(database: Path) -> Path:
    return database.with_name("mlflow-ui.log")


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
    with suppress(OSError), log_file(database).open("ab") as file:  # the folder may be read-only
        os.dup2(file.fileno(), sys.stdout.fileno())
        os.dup2(file.fileno(), sys.stderr.fileno())
    os.chdir(database.parent)
    os.execve(sys.executable, command, dict(os.environ) | NO_CALLS_HOME | no_job_queue)
