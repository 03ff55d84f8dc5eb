"""Choose the column of a table that holds the words, and the one that holds their counts."""

import re
from itertools import pairwise

from distmorph.base import DistmorphError, log
from distmorph.formats.files.problems import first_words
from distmorph.formats.notation import spells
from distmorph.formats.tables.contents import Contents, mostly
from distmorph.formats.tables.counts import parse_count
from distmorph.formats.tables.names import Title
from distmorph.formats.tables.table import HEADINGS_OF_WORDS, Table, pad_row

TEXTS = (Contents.WORDS, Contents.SENTENCES)
NEVER_WORDS = (Title.GLOSS, Title.ANALYSIS, Title.FEATURES, Title.COUNT, Title.OTHER)


def word_candidates(table: Table) -> list[int]:
    """The columns that could hold the words, likeliest first. One, if the table is clear."""
    settings = table.settings
    if chosen := settings.columns[:1] or [name for name in [settings.field] if name]:
        return [table.find_column(chosen[0])]
    if settings.layout in ("count-word", "word-count") and table.width <= 2:
        return [int(settings.layout == "count-word")]
    if table.width == 1:
        return [0]
    texts = [index for index, contents in enumerate(table.contents) if contents in TEXTS]
    lettered = [
        index
        for index, contents in enumerate(table.contents)
        if contents not in (Contents.NUMBERS, Contents.NOTHING)
    ]
    for title in (*HEADINGS_OF_WORDS, Title.TEXT):
        pool = texts if title is Title.TYPE else lettered
        if named := [index for index in pool if table.titles[index] is title]:
            rivals = [
                i
                for i in texts
                if table.titles[i] is None
                and (title is Title.TYPE or _may_name_a_language(table, i))
            ]
            return named + rivals
    untitled = [index for index in texts if table.titles[index] not in NEVER_WORDS]
    untitled = [index for index in untitled if not _analyses_another(table, index, untitled)]
    untitled.sort(key=lambda index: _doubt(table, index))
    if untitled:
        return untitled
    tags = [index for index in lettered if table.contents[index] is Contents.TAGS]
    ids = [index for index in lettered if table.contents[index] is Contents.IDS]
    # Beside a column that is headed as glosses, ids may be the words, in a code.
    last_resort = texts + ids if texts else lettered
    return [index for index in tags if table.titles[index] not in NEVER_WORDS] or last_resort


def likeliest_word_column(table: Table) -> int:
    """Unlike `choose_word_column`, it neither warns nor refuses."""
    return next(iter(word_candidates(table)), 0)


def _may_name_a_language(table: Table, index: int) -> bool:
    """In `Word,Turkish` it is the second column that has the words."""
    is_single = mostly((" " not in cell for cell in table.columns[index]), 0.8)
    return is_single and bool(re.fullmatch(r"[A-Z][a-z]+", pad_row(table.header, index + 1)[index]))


def _analyses_another(table: Table, index: int, others: list[int]) -> bool:
    """Whether it has the words of another column, cut into morphs."""
    own = table.columns[index][:40]
    return any(
        len("".join(own)) > len("".join(words)) and mostly(map(spells, words, own))
        for words in (table.columns[other][:40] for other in others)
    )


def _doubt(table: Table, index: int) -> tuple[bool, bool, bool]:
    """Glosses are in a major language, and often have several words."""
    has_phrases = mostly((" " in cell for cell in table.columns[index]), 0.25)
    is_text = table.contents[index] is Contents.SENTENCES
    return is_text, table.titles[index] is Title.LANGUAGE, has_phrases


def columns_setting(table: Table, indices: list[int]) -> str:
    """Names the words' column, and the counts' if there is one."""
    names = ",".join(map(table.name_of_column, indices))
    return f"data.columns=[{names}]" if len(indices) > 1 else f"data.columns={names}"


def reading_setting(table: Table, word: int) -> str:
    """Takes the words from this column, with the likeliest counts."""
    counts = [] if table.settings.layout == "words" else _count_candidates(table, word)
    return columns_setting(table, [word, *counts[:1]])


def choose_word_column(table: Table) -> int:
    """Where several are plausible, says so."""
    candidates, name = word_candidates(table), table.file.name
    if not candidates:
        setting = "data.layout=count-word or data.layout=word-count"
        if table.width > 2:
            setting = "data.columns: first the words' column, then the counts'"
        raise DistmorphError(
            f"{name}: every column holds numbers. Say which is the count with {setting}."
        )
    if len(candidates) > 1:
        first, *others = (
            f"{reading_setting(table, index)} ({first_words(table.columns[index])})"
            for index in candidates[:5]
        )
        log.warning(
            "%s: several columns could hold the words. It is read as with %s. The other %s %s.",
            name,
            first,
            "reading is" if len(others) == 1 else "readings are",
            ", and ".join(others),
        )
    return candidates[0]


def choose_count_column(table: Table, word: int) -> int | None:
    settings, name = table.settings, table.file.name
    if settings.columns:
        return table.find_column(settings.columns[1]) if settings.columns[1:] else None
    if settings.layout in ("count-word", "word-count") and table.width <= 2:
        return 1 - word
    if settings.layout == "words":
        return None
    candidates = _count_candidates(table, word)
    if not candidates:
        numeric = _numeric_columns(table, word)
        if numeric and all(_are_fractions(table.columns[index]) for index in numeric):
            log.warning("%s: its numbers are not whole, so each word counts once.", name)
        return None
    words = table.name_of_column(word)
    readings = [
        f"{columns_setting(table, [word, index])} ({first_words(table.columns[index])})"
        for index in candidates[:4]
    ]
    if len(candidates) > 1:
        raise DistmorphError(
            f"{name}: several columns could be the counts of {first_words(table.columns[word])}. "
            f"Set {' or '.join(readings)}, or data.columns={words} for no counts."
        )
    count = candidates[0]
    is_bare_list = table.width == 2 and not table.header
    if not (table.titles[count] is Title.COUNT or is_bare_list or _falls(table.columns[count])):
        log.warning(
            "%s: the counts are read as with %s. If those numbers are no counts, set "
            "data.columns=%s.",
            name,
            readings[0],
            words,
        )
    return count


def _numeric_columns(table: Table, word: int) -> list[int]:
    return [
        index
        for index, contents in enumerate(table.contents)
        if contents is Contents.NUMBERS and index != word and not _are_codes(table.columns[index])
    ]


def _count_candidates(table: Table, word: int) -> list[int]:
    numeric = _numeric_columns(table, word)
    whole = [index for index in numeric if not _are_fractions(table.columns[index])]
    if named := [index for index in whole if table.titles[index] is Title.COUNT]:
        plain = [index for index in named if " " not in table.header[index].replace("_", " ")]
        unnumbered = [index for index in plain if not _is_a_numbering(table.columns[index], 2)]
        return unnumbered or plain or named
    untitled = [
        index
        for index in whole
        if table.titles[index] is None
        and pad_row(table.header or ["?"] * table.width, table.width)[index]
    ]
    fewest = 2 if len(numeric) > 1 else 3 if table.width > 2 else 4
    fewest = (
        2
        if any(cell.endswith((".", ")")) for index in whole for cell in table.columns[index][:1])
        else fewest
    )
    counts = [index for index in untitled if not _is_a_numbering(table.columns[index], fewest)]
    if len(counts) > 1:
        counts = [index for index in counts if not _rises(table.columns[index])] or counts
    return counts


def _values(cells: list[str]) -> list[int]:
    return [count for count in (parse_count(cell.rstrip(".)")) for cell in cells) if count >= 0]


def _are_codes(cells: list[str]) -> bool:
    """Such as 010: all of one length, and some with a zero first."""
    has_zeros = any(re.fullmatch(r"0\d+", cell) for cell in cells)
    return has_zeros and len({len(cell) for cell in cells if cell}) == 1 and not _falls(cells)


def _are_fractions(cells: list[str]) -> bool:
    # 4.610 alone could be thousands, so a few that cannot be settle it.
    is_fraction = [
        bool(re.fullmatch(r"-?\d*[.,]\d+([eE]-\d+)?%?", x)) and parse_count(x) < 0 for x in cells
    ]
    return sum(is_fraction) > 1 and mostly(is_fraction, 0.3)


def _is_a_numbering(cells: list[str], fewest: int) -> bool:
    values = _values(cells)
    steps = [after - before for before, after in pairwise(values)]
    return len(values) >= fewest and min(steps) > 0 and mostly((step == 1 for step in steps), 0.8)


def _rises(cells: list[str]) -> bool:
    """Ranks rise, and may tie."""
    values = _values(cells)
    return len(set(values)) > 2 and values == sorted(values)


def _falls(cells: list[str]) -> bool:
    values = _values(cells)
    return len(set(values)) > 1 and values == sorted(values, reverse=True)
