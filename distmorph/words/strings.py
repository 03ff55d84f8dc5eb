"""Arrow strings as flat arrays of letters, with no Python object a word."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.kernels.words import offsets_of

STRING = pa.large_string()


def as_words(words: Iterable[str]) -> pa.Array:
    """Check words that a program handed over."""
    listed = [words] if isinstance(words, str) else list(words)
    for word in listed:
        if not isinstance(word, str) or word.split() != [word]:
            raise DistmorphError(f"{word!r} is not a word: expected text with no white space.")
    try:
        return pa.array(listed, STRING)
    except UnicodeEncodeError as error:
        raise DistmorphError(f"{error.object!r} is not valid Unicode.") from None


def require_texts(data: object) -> list[str]:
    if not isinstance(data, Iterable) or isinstance(data, str | bytes | Mapping):
        raise DistmorphError(f"Expected a list of strings, not {data!r:.60}.")
    if getattr(data, "ndim", 1) != 1:  # a data frame would give the names of its columns
        raise DistmorphError(
            "Expected one column of strings, not a table. Give df['text'], not df[['text']]."
        )
    items = list(data)
    for number, item in enumerate(items):
        if not isinstance(item, str):
            raise DistmorphError(
                f"Expected a string for each text, and item {number} is {item!r:.60}."
            )
    return items


def split_lines(text: str) -> pa.Array:
    return pc.split_pattern(pa.array([text], STRING), "\n").flatten()


def lines_of(text: str) -> pa.Array:
    """The lines, without white space at either end."""
    return pc.utf8_trim_whitespace(split_lines(text))


def lengths_of(strings: pa.Array) -> np.ndarray:
    return pc.utf8_length(strings).to_numpy().astype(np.int64)


def utf8_of(strings: pa.Array) -> np.ndarray:
    """The bytes of all the strings, joined."""
    if len(strings) == 0:
        return np.zeros(0, np.uint8)
    _, offsets, data = strings.cast(STRING).buffers()
    bounds = np.frombuffer(offsets, np.int64)[[strings.offset, strings.offset + len(strings)]]
    return np.frombuffer(data, np.uint8)[bounds[0] : bounds[1]]


def code_points(strings: pa.Array) -> np.ndarray:
    """The letters of all the strings, joined."""
    return np.frombuffer(utf8_of(strings).tobytes().decode().encode("utf-32-le"), "<i4")


def splits_of(segmented: pa.Array) -> np.ndarray:
    """From `morph morph`, a bit mask with bit k set where a morph ends after k letters."""
    lists = pc.split_pattern(segmented, " ")
    ends = np.cumsum(lengths_of(lists.flatten()))
    counts = pc.list_value_length(lists).to_numpy()
    firsts = offsets_of(counts)[:-1]
    ends -= np.repeat(np.concatenate([[0], ends])[firsts], counts)
    return np.bitwise_or.reduceat(1 << ends, firsts)


def insert_spaces(strings: pa.Array, cuts: np.ndarray) -> pa.Array:
    """Put a space after each letter where `cuts` is true. No string's last letter is cut."""
    data = utf8_of(strings)
    letter_starts = np.flatnonzero(data & 0xC0 != 0x80)
    spaces = letter_starts[np.flatnonzero(cuts) + 1]
    offsets = offsets_of(pc.binary_length(strings).to_numpy())
    offsets += np.searchsorted(spaces, offsets)
    buffers = pa.py_buffer(offsets), pa.py_buffer(np.insert(data, spaces, ord(" ")))
    return pa.LargeStringArray.from_buffers(len(strings), *buffers)


def strings_of(points: np.ndarray, lengths: np.ndarray) -> pa.Array:
    """The inverse of `code_points`."""
    data = np.frombuffer(points.astype("<i4").tobytes().decode("utf-32-le").encode(), np.uint8)
    starts = np.append(np.flatnonzero(data & 0xC0 != 0x80), len(data))
    buffers = pa.py_buffer(starts[offsets_of(lengths)]), pa.py_buffer(data)
    return pa.LargeStringArray.from_buffers(len(lengths), *buffers)


def cuts_in(segmented: pa.Array) -> np.ndarray:
    """From `morph morph`, whether a cut follows each letter."""
    is_space = code_points(segmented) == ord(" ")
    return np.append(is_space[1:], False)[: len(is_space)][~is_space]


def join_lines(columns: list[pa.Array]) -> bytes:
    """The columns as tab-separated lines of UTF-8."""
    tab, newline, nothing = (pa.scalar(text, STRING) for text in ("\t", "\n", ""))
    rows = pc.binary_join_element_wise(*columns, tab)
    return utf8_of(pc.binary_join_element_wise(rows, nothing, newline)).tobytes()


def cut_words(words: pa.Array, probabilities: np.ndarray) -> pa.Array:
    """`morph morph` for each word, given the probability of a cut after each code point."""
    return insert_spaces(words, probabilities > 0.5)
