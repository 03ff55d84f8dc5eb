"""Paths and URIs, as file systems of `pyarrow.fs`."""

import os
import posixpath
import re
from urllib.parse import parse_qsl, unquote, urlsplit

from pyarrow import ArrowException, fs

from distmorph.base import DistmorphError, redact

URI = re.compile(r"[a-z][a-z0-9+.-]+://")
# As Arrow words the store's answers. That to a HEAD request has no body, and so only a number.
BUSY = re.compile(
    r"SLOW_DOWN|THROTTLING|SERVICE_UNAVAILABLE|INTERNAL_FAILURE|status (5\d\d|429)"
    r"|curlCode: (18|52|55|56)\b"  # it took the connection, and dropped it
)
FORBIDDEN = re.compile(r"ACCESS_DENIED|status 403")
S3_OPTIONS = {"region", "scheme", "endpoint_override"}


def is_uri(location: str | os.PathLike[str]) -> bool:
    return bool(URI.match(os.fspath(location)))


def open_location(location: str | os.PathLike[str]) -> tuple[fs.FileSystem, str]:
    """The file system, and the path within it."""
    location = os.fspath(location)
    if not is_uri(location):
        return fs.LocalFileSystem(), os.path.abspath(os.path.expanduser(location))
    try:
        return (
            _open_s3(location) if location.startswith("s3://") else fs.FileSystem.from_uri(location)
        )
    except (ArrowException, OSError, ValueError) as error:
        raise DistmorphError(f"Cannot open {location}: {reason_of(error)}.") from None


def join_location(location: str, name: str) -> str:
    """A URI keeps its options at the end."""
    path, mark, options = location.partition("?") if is_uri(location) else (location, "", "")
    return posixpath.join(path, name) + mark + options


def is_busy(error: Exception) -> bool:
    """Whether an object store answered that it cannot serve the request just now."""
    return bool(BUSY.search(str(error)))


def reason_of(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno)
    return redact(str(error)).rstrip(".")


def _open_s3(uri: str) -> tuple[fs.FileSystem, str]:
    """Built by hand, since a URI cannot say how soon to give up on a store that does not answer."""
    parts = urlsplit(uri)
    options = dict(parse_qsl(parts.query))
    for unknown in options.keys() - S3_OPTIONS:
        raise ValueError(f"the option {unknown!r} is not one of {', '.join(sorted(S3_OPTIONS))}")
    if parts.password:
        options |= {
            "access_key": unquote(parts.username or ""),
            "secret_key": unquote(parts.password),
        }
    if endpoint := os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL"):
        options.setdefault("endpoint_override", endpoint)
    bucket = parts.hostname or ""
    if not options.keys() & {"region", "endpoint_override"}:
        options["region"] = os.environ.get("AWS_REGION") or fs.resolve_s3_region(bucket)
    retries = fs.AwsStandardS3RetryStrategy(max_attempts=3)
    store = fs.S3FileSystem(connect_timeout=3, request_timeout=5, retry_strategy=retries, **options)
    try:
        if store.get_file_info(bucket).type == fs.FileType.NotFound:
            raise ValueError(f"there is no bucket {bucket!r}")
    except OSError as error:
        # Credentials for one prefix may not ask about the bucket. Then it is unknown.
        if not (is_busy(error) or FORBIDDEN.search(str(error))):
            raise
    return store, bucket + unquote(parts.path).rstrip("/")
