"""Write segmented words."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.corpus.strings import STRING, joined_lines, lengths_of, spaced
from distmorph.kernels.words import offsets_of

Column = Callable[[pa.Array, np.ndarray], pa.Array]  # from words and their cuts' probabilities

CSV_START = "\ufeff".encode()  # or Excel would assume a code page
BATCH = 50_000  # words; each letter takes some tens of bytes while it is worked on
TAB, SPACE, NOTHING = (pa.scalar(text, STRING) for text in ("\t", " ", ""))


def cut(words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    """`morph morph` for each word, given the probability of a cut after each letter."""
    return spaced(words, probabilities > 0.5)


def segmentation_lines(
    words: pa.Array,
    probabilities_of: Callable[[pa.Array], np.ndarray],
    columns: Sequence[Column] = (cut,),
) -> Iterator[bytes]:
    """A line for each word, in batches. An empty word gives an empty line."""
    for start in range(0, len(words), BATCH):
        batch = words[start : start + BATCH]
        probabilities = probabilities_of(batch)
        yield _lines([batch, *(column(batch, probabilities) for column in columns)])


def ranked_lines(rows: pa.Table) -> bytes:
    words, morphs, costs = (column.combine_chunks() for column in rows.columns)
    return _lines([words, morphs, pc.round(costs, 4).cast(STRING).fill_null("")])


def _lines(columns: list[pa.Array]) -> bytes:
    rows = pc.if_else(
        lengths_of(columns[0]) > 0, pc.binary_join_element_wise(*columns, TAB), NOTHING
    )
    return joined_lines([rows])


def by_morph(
    lengths: np.ndarray, cuts: np.ndarray, names: Sequence[str], kinds: np.ndarray
) -> pa.Array:
    """For each word, the name of each morph's kind. `kinds` has one for each letter."""
    offsets, is_end = offsets_of(lengths), cuts.copy()
    is_end[offsets[1:][lengths > 0] - 1] = True
    ends = np.flatnonzero(is_end)
    texts = pa.array(names, STRING).take(kinds[ends])
    lists = pa.LargeListArray.from_arrays(np.searchsorted(ends, offsets), texts)
    return pc.binary_join(lists, SPACE)


def gap_column(words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    lengths = lengths_of(words)
    gaps = np.delete(probabilities, np.cumsum(lengths)[lengths > 0] - 1)
    # A gap that is cut never shows as 0.500.
    thousandths = np.maximum(np.rint(gaps * 1000), (gaps > 0.5) * 501).astype(np.int64)
    texts = pa.array([f"{n / 1000:.3f}" for n in range(1001)], STRING).take(thousandths)
    offsets = offsets_of(np.maximum(lengths - 1, 0))
    return pc.binary_join(pa.LargeListArray.from_arrays(offsets, texts), SPACE)


def as_text_cell(text: str) -> str:
    """For CSV. A spreadsheet runs a cell that starts like a formula, unless an apostrophe leads."""
    return "'" + text if text.startswith(tuple("=+-@\t\r")) else text


def csv_lines(lines: bytes) -> bytes:
    """From tab-separated lines."""
    out = io.StringIO()
    rows = (line.split("\t") for line in lines.decode().split("\n")[:-1])
    csv.writer(out).writerows(map(as_text_cell, row) for row in rows)
    return out.getvalue().encode()
