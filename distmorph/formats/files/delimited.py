"""Tables as people save them, turned into tab-separated lines that keep their numbers."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from distmorph.formats.files.text_file import TextFile

SAMPLE_LINES = 300
MAX_PREAMBLE = 8  # lines of titles and headers
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
COUNT_AND_WORD = re.compile(r"[\d,.]*\d +[^\s,]\S*|\S*[^\s,] +\d[\d,.]*")
QUOTED = re.compile(r'(?:^|[\t;,| ])"[^"\n]*"(?:$|[\t;,| ])', re.MULTILINE)


def sample_of(text: str) -> list[tuple[int, str]]:
    """The first lines that hold anything, with their indices."""
    lines = enumerate(text[:200_000].split("\n"))
    return list(islice(((i, x) for i, x in lines if x.strip(" \t,;")), SAMPLE_LINES))


def body_of(lines: list[str]) -> list[str]:
    """Without those that could be a title or a header."""
    return lines[min(MAX_PREAMBLE, len(lines) // 4) :]


def cells_of(line: str) -> list[str]:
    return [cell.strip() for cell in line.rstrip().split("\t")]


def delimiter_of(text: str, columns: int = 2) -> str | None:
    """The one that gives most lines the same number of cells, of which the first are filled."""
    lines = body_of([line for _, line in sample_of(text)])
    if sum("\t" in line for line in lines) > len(lines) / 2:
        return "\t"
    if (
        sum(bool(COUNT_AND_WORD.fullmatch(x.strip())) and ";" not in x for x in lines)
        > len(lines) / 2
    ):
        return None  # any commas group digits
    fits = {}
    for delimiter in list(DELIMITERS)[1:] if lines else []:
        rows = [
            next(csv.reader([x[:10_000]], delimiter=delimiter, skipinitialspace=True))
            for x in lines
        ]
        width, count = Counter(map(len, rows)).most_common(1)[0]
        is_everywhere = sum(len(row) > 1 for row in rows) > 0.9 * len(rows)
        if width > 1 and (count > 0.7 * len(rows) or is_everywhere):
            stray = sum('"' in cell for row in rows for cell in row)
            fits[delimiter] = width >= columns, -stray, count, width == columns
    return max(fits, key=fits.__getitem__, default=None)


def read_as_tabs(file: TextFile, columns: int = 2) -> str:
    """`columns` is how many the reader expects, which settles a tie between delimiters."""
    text = file.text()
    if file.is_spreadsheet:
        return text
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's convention
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else delimiter_of(text, columns)
    if delimiter not in (None, "\t"):
        file.notes.append(f"separated by {DELIMITERS.get(delimiter or '', delimiter)}")
    lines = [line for _, line in sample_of(text)]
    is_all_quoted = sum(bool(QUOTED.search(line)) for line in lines) > len(lines) / 2
    if (delimiter and '"' in text) or is_all_quoted:
        try:
            return _unquote(text, delimiter or " ")
        except csv.Error:
            pass  # the quotation marks are letters
    return text.replace(delimiter, "\t") if delimiter else text


def _unquote(text: str, delimiter: str) -> str:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines: list[str] = []
    for row in reader:
        if (
            reader.line_num > len(lines) + 1
            and any(delimiter in c for c in row if "\n" in c)
            and delimiter == "\t"
        ):
            raise csv.Error  # two stray marks have swallowed the rows between them
        lines.append("\t".join(" ".join(cell.split()) for cell in row))
        lines += [""] * (reader.line_num - len(lines))
    return "\n".join(lines) + "\n" * text.endswith("\n")


def preamble_of(text: str, is_data: Callable[[str], bool]) -> list[tuple[int, str]]:
    """The lines above the first row of data, if they are few enough to be a title and a header."""
    lines = sample_of(text)[: MAX_PREAMBLE + 1]
    return lines[: next((i for i, (_, line) in enumerate(lines) if is_data(line)), 0)]


def skip_preamble(preamble: list[tuple[int, str]], text: str, file: TextFile) -> str:
    """Blank these first lines."""
    if not preamble:
        return text
    file.notes.append("skipping " + " and ".join(f"{x.strip()[:40]!r}" for _, x in preamble))
    count = preamble[-1][0] + 1
    return "\n" * count + "".join(text.split("\n", count)[count:])
