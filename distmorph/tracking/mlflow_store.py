"""Open an MLflow store and its experiment."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from filelock import FileLock
from mlflow.exceptions import MlflowException
from mlflow.tracking.client import MlflowClient
from mlflow.version import VERSION

from distmorph.base import user_cache
from distmorph.credentials import with_credentials
from distmorph.tracking.settings import SQLITE, database_file

REFUSALS = {"PERMISSION_DENIED", "UNAUTHENTICATED", "CUSTOMER_UNAUTHORIZED"}


class PermanentError(Exception):
    """A fault that waiting will not mend."""


def permanent_fault(error: Exception) -> str | None:
    """What a person must put right, if this is such an error."""
    if isinstance(error, PermanentError):
        return str(error)
    if isinstance(error, ImportError):
        return f"it needs a package that is not installed: {error}"
    if isinstance(error, MlflowException) and "Invalid Host header" in str(error):
        return (
            "its server does not answer to the name in tracking.uri. Add that HOST:PORT to the "
            "server's --allowed-hosts"
        )
    if isinstance(error, MlflowException) and error.error_code in REFUSALS:
        return f"it refuses our credentials ({error.error_code})"
    return None


def open_store(uri: str) -> MlflowClient:
    if database := database_file(uri):
        _create_database(database)
    return MlflowClient(with_credentials(uri))


def experiment_id(client: MlflowClient, name: str) -> str:
    """The id of the experiment with this name, which is created if it is missing."""
    if client.tracking_uri.startswith("databricks") and not name.startswith("/"):
        name = f"/Shared/{name}"  # there, an experiment is a path in the workspace
    if client.get_experiment_by_name(name) is None:
        # Left to itself, MLflow keeps a database's artifacts in the current directory.
        database = database_file(client.tracking_uri)
        artifacts = (database.parent / "mlflow-artifacts").as_uri() if database else None
        try:
            return client.create_experiment(name, artifacts)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
    experiment = client.get_experiment_by_name(name)
    if experiment.lifecycle_stage == "deleted":
        raise PermanentError(
            f"its experiment {name!r} is deleted. Restore it with `mlflow experiments restore "
            f"--experiment-id {experiment.experiment_id}`, or give new runs another "
            "tracking.experiment"
        )
    return experiment.experiment_id


def _create_database(database: Path) -> None:
    """Build it aside: MLflow cannot open one whose creation was cut short."""
    if database.exists():
        return
    database.parent.mkdir(parents=True, exist_ok=True)
    with (
        FileLock(database.with_name(f".{database.name}.lock")),
        tempfile.TemporaryDirectory(prefix=".mlflow-", dir=database.parent) as scratch,
    ):
        if not database.exists():
            _write_empty_database(Path(scratch, database.name))
            Path(scratch, database.name).replace(database)


def _write_empty_database(database: Path) -> None:
    """MLflow takes two seconds to make one, so a copy is kept in the user's cache."""
    cached = user_cache() / f"mlflow-{VERSION}.db"
    try:
        shutil.copyfile(cached, database)
    except OSError:
        MlflowClient(f"{SQLITE}{database}").search_experiments()
        with suppress(OSError):
            cached.parent.mkdir(parents=True, exist_ok=True)
            partial = cached.with_suffix(f".{os.getpid()}")
            shutil.copyfile(database, partial)
            partial.replace(cached)
        return
    # MLflow's own `Default` experiment names the folder in which the copy was made.
    with closing(sqlite3.connect(database)) as store, store:
        here = Path("mlruns", "0").absolute()
        store.execute("UPDATE experiments SET artifact_location = ?", [str(here)])
