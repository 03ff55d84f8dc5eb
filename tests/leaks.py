"""Secrets, and a search for them."""

from urllib.parse import quote

from hypothesis import strategies as st

MARK = "hunter2"  # in every secret, so that one is found however its other signs are escaped
SECRETS = st.builds(
    lambda before, after: quote(before + MARK + after, safe=""),
    *[st.text("aZ9/+=@:%&?#, ", min_size=1, max_size=5)] * 2,
)


def leaks_in(*folders):
    """The files that have the mark in their name or their bytes."""
    paths = [path for folder in folders for path in folder.rglob("*")]
    return [
        path
        for path in paths
        if MARK in path.name or (path.is_file() and MARK.encode() in _content(path))
    ]


def _content(path):
    import pyarrow as pa
    from pyarrow import parquet

    try:
        data = path.read_bytes()
    except FileNotFoundError:  # a running Ray removes files
        return b""
    if data.startswith(b"PAR1"):
        return data + repr(parquet.read_table(path).to_pydict()).encode()
    if data.startswith(b"ARROW1"):
        return data + repr(pa.ipc.open_file(data).read_all().to_pydict()).encode()
    return data
