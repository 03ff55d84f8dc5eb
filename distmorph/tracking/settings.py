"""The `tracking.*` settings."""

import os
import re
from pathlib import Path

from pydantic import Field, field_validator

from distmorph.base import Section, log
from distmorph.credentials import take_credentials
from distmorph.tracking.mirror import OFF

SQLITE = "sqlite:///"
DATABASE = "mlflow.db"
STORES = re.compile(r"sqlite:///.|(https?|(postgresql|mysql|mssql)(\+\w+)?)://.|databricks")


class TrackingSettings(Section):
    uri: str | None = None
    experiment: str = Field("distmorph", min_length=1)
    score_every: int = Field(10, ge=1)

    @field_validator("uri")
    @classmethod
    def _is_a_store(cls, uri: str | None) -> str | None:
        if uri not in (None, OFF) and not STORES.match(uri or ""):
            raise ValueError("should be none, sqlite:///FILE, http(s)://HOST or a database's URI")
        return uri


def uri_from_environment() -> str | None:
    uri = take_credentials(os.environ.get("MLFLOW_TRACKING_URI"))
    if uri and uri != OFF and not STORES.match(uri):
        message = (
            "MLFLOW_TRACKING_URI=%s is not used: it is neither a server nor a database, and MLflow "
            "no longer keeps runs in plain folders."
        )
        log.warning(message, uri)
        return None
    return uri


def resolved_uri(uri: str | None, folder_of_runs: Path) -> str:
    """The given URI, or the environment's, or a database in the folder. Paths become absolute."""
    uri = uri or uri_from_environment() or f"{SQLITE}{folder_of_runs / DATABASE}"
    database = database_file(uri)
    return f"{SQLITE}{os.path.abspath(database)}" if database else uri


def database_file(uri: str) -> Path | None:
    return Path(uri.removeprefix(SQLITE)) if uri.startswith(SQLITE) else None
