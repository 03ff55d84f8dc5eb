"""Open an MLflow store and its experiment."""

import tempfile
from pathlib import Path

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException

from distmorph.tracking.settings import SQLITE, database_file


def open_store(uri: str) -> MlflowClient:
    if database := database_file(uri):
        _create_database(database)
    return MlflowClient(uri)


def experiment_id(client: MlflowClient, name: str) -> str:
    if client.get_experiment_by_name(name) is None:
        # Left to itself, MLflow keeps a database's artifacts in the current directory.
        database = database_file(client.tracking_uri)
        artifacts = (database.parent / "mlflow-artifacts").as_uri() if database else None
        try:
            return client.create_experiment(name, artifacts)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
    return client.get_experiment_by_name(name).experiment_id


def _create_database(database: Path) -> None:
    """Build it aside: MLflow cannot open one whose creation was cut short."""
    if database.exists():
        return
    database.parent.mkdir(parents=True, exist_ok=True)
    with (
        FileLock(database.with_name(f".{database.name}.lock")),
        tempfile.TemporaryDirectory(prefix=".mlflow-", dir=database.parent) as aside,
    ):
        if not database.exists():
            MlflowClient(f"{SQLITE}{aside}/{database.name}").search_experiments()
            Path(aside, database.name).replace(database)
