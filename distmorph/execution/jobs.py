"""Ray's job API."""

import asyncio
import json
import logging
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import aiohttp
import requests
from ray.exceptions import AuthenticationError
from ray.job_submission import JobStatus, JobSubmissionClient

from distmorph.base import DistmorphError
from distmorph.execution.ray_session import WRONG_TOKEN, require_reachable

ARGUMENTS = "arguments.json"
SECONDS_TO_ANSWER, SECONDS_TO_UPLOAD = 10, 600
# Ray unpacks a job's folder again, over the old one, when the job's first actor starts.
IN_A_COPY = """own=$(mktemp -d) && trap 'rm -rf "$own"' EXIT && cp -R . "$own" && cd "$own" &&"""


class _Client(JobSubmissionClient):
    def _do_request(self, method: str, endpoint: str, **options: Any) -> requests.Response:
        # Ray's own requests would wait for ever.
        seconds = SECONDS_TO_ANSWER if method == "GET" else SECONDS_TO_UPLOAD
        return super()._do_request(method, endpoint, timeout=seconds, **options)


class Cluster:
    def __init__(self, address: str) -> None:
        if not address.startswith(("http://", "https://")):
            raise DistmorphError(
                f"--address is the job API's URL, like http://HOST:8265: {address!r}."
            )
        require_reachable(address, "like http://HOST:8265")
        self.address = address
        for name in ("RAY_ADDRESS", "RAY_API_SERVER_ADDRESS"):
            os.environ.pop(name, None)  # Ray can prefer these to the address that it is given
        for module in ("dashboard_sdk", "job.sdk"):
            logging.getLogger(f"ray.dashboard.modules.{module}").setLevel(logging.ERROR)
        with self._explain_errors():
            self.client = _Client(address)

    def active_job(self, name: str) -> str | None:
        with self._explain_errors():
            active = (job for job in self.client.list_jobs() if not job.status.is_terminal())
        ids = (job.submission_id or "" for job in active)
        return next((job for job in ids if job.rpartition("-")[0] == name), None)

    def submit(self, name: str, arguments: list[str], folder: Path) -> str:
        """Run `distmorph` with these arguments, in a copy of the folder.

        They go in a file: Ray logs and lists a job's command, and a URI may hold a secret.
        """
        (folder / ARGUMENTS).write_text(json.dumps(arguments))
        with self._explain_errors():
            return self.client.submit_job(
                entrypoint=f"{IN_A_COPY} python -m distmorph.cli.job {ARGUMENTS}",
                submission_id=f"{name}-{uuid.uuid4().hex[:6]}",
                runtime_env={"working_dir": str(folder)},
            )

    def follow(self, job: str) -> int:
        """Copy the job's output to standard output until it ends. Returns its exit status."""

        async def copy() -> None:
            async for text in self.client.tail_job_logs(job):
                print(text, end="", flush=True)

        with self._explain_errors():
            asyncio.run(copy())
            info = self.client.get_job_info(job)
        if info.status == JobStatus.SUCCEEDED:
            return 0
        if not info.driver_exit_code:
            print(f"The job is {info.status.lower()}: {info.message}", file=sys.stderr)
        status = info.driver_exit_code or 1
        return status if status > 0 else 128 - status

    @contextmanager
    def _explain_errors(self) -> Iterator[None]:
        try:
            yield
        except AuthenticationError:
            raise DistmorphError(WRONG_TOKEN.format(self.address)) from None
        except (ConnectionError, requests.ConnectionError, requests.Timeout, aiohttp.ClientError):
            raise DistmorphError(f"No Ray cluster answers at {self.address}.") from None
        except (RuntimeError, ValueError, KeyError, requests.RequestException) as error:
            raise DistmorphError(f"The job API at {self.address} failed: {error}") from None
