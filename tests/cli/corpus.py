"""A corpus of text, JSON Lines and Parquet files."""

import gzip
import json
import random

import pyarrow as pa
from pyarrow import parquet

from distmorph.formats.lists.builtin import builtin_counts


def write_corpus(folder):
    rng, words = random.Random(0), list(builtin_counts("wordfreq:en:3000"))

    def sentences():
        return [" ".join(rng.choices(words, k=9)) + "." for _ in range(40)]

    (folder / "more").mkdir(parents=True)
    (folder / "a.txt").write_text("\n".join(sentences()))
    (folder / "b.txt.gz").write_bytes(gzip.compress("\n".join(sentences()).encode()))
    records = (
        json.dumps({"id": number, "text": text}) + "\n" for number, text in enumerate(sentences())
    )
    (folder / "more/c.jsonl").write_text("".join(records) + "not JSON\n")
    parquet.write_table(pa.table({"id": range(40), "text": sentences()}), folder / "more/d.parquet")
    return folder


def results_in(folder):
    files = (
        path for path in folder.rglob("[!.]*") if path.is_file() and ".segment" not in path.parts
    )
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
