"""JSON Lines. Also one JSON document: a list of records or of words, or words with their counts."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from distmorph.base import DistmorphError, flatten, log
from distmorph.formats.corpora.counting import count_text
from distmorph.formats.files.problems import OddRows, first_words, report_odd_rows
from distmorph.formats.files.text_file import tidy_text
from distmorph.formats.protocol import Document, Format, GivenAnalysis, Rewrite
from distmorph.formats.tables.contents import Contents, contents_of, mostly
from distmorph.formats.tables.counts import parse_count
from distmorph.formats.tables.names import Title, title_of
from distmorph.formats.tables.table import HEADINGS_OF_WORDS
from distmorph.words.word_list import WordList, word_list_of

START = re.compile(r"""\s*(\{\s*"[^\n]*?"\s*:|\[\s*(\{|"[^"\n]*"\s*[,\]]))""")
SAMPLE_RECORDS = 50
ROWS = 5000  # of one JSON document, that are worked on at a time


class Record(NamedTuple):
    line: int
    text: str  # of the line
    value: Any  # None where the line is not valid JSON


def recognises(document: Document) -> bool:
    return bool(START.match(document.start)) or document.file.is_named(".jsonl", ".ndjson")


def read_words(document: Document) -> WordList:
    field, sample, batches = _open_field(document)
    values = _values(document, batches, field)
    fields = _fields_of(sample)
    is_a_list = not mostly((" " in _as_text(x) for x in fields[field]), 0.3) and not isinstance(
        fields[field][0], list
    )
    if not is_a_list or title_of(field) is Title.TEXT:
        return count_text(
            ("\n".join(_as_text(text) for text, _ in batch) for batch in values), document
        )
    count_field = next((name for name in fields if title_of(name) is Title.COUNT), "")
    counts = Counter[str]()
    for value, record in chain.from_iterable(values):
        count = parse_count(str(_get(record, count_field))) if count_field else 1
        for word in tidy_text(_as_text(value)).split():
            counts[word] += count if count >= 0 else 1
    return word_list_of(counts)


def read_analyses(document: Document) -> Iterator[GivenAnalysis]:
    field, sample, batches = _open_field(document)
    named = (name for name in _fields_of(sample) if title_of(name) is Title.ANALYSIS)
    if morph_field := document.settings.morph_field or next(named, None):
        for record in chain.from_iterable(batches):
            word, morphs = (
                tidy_text(_as_text(_get(record.value, x))) for x in (field, morph_field)
            )
            if record.text.strip():
                yield GivenAnalysis(f"line {record.line}", word, morphs)


def rewrite_text(document: Document, rewrite: Rewrite) -> Iterator[bytes]:
    """A line without the field, or that is not JSON, is passed on as it is."""
    if not _has_a_record_a_line(document):
        raise DistmorphError(
            f"{document.name} is one JSON document. Text is marked in JSON Lines only."
        )
    field, _, batches = _open_field(document)
    odd, rows = list[Record](), 0
    for batch in batches:
        lines = {record.line: record.text for record in batch}
        places = {
            record.line: [x for x in _places(record.value, field) if isinstance(x[0][x[1]], str)]
            for record in batch
        }
        every = list(chain.from_iterable(places.values()))
        for (owner, key), text in zip(
            every, rewrite([owner[key] for owner, key in every]), strict=True
        ):
            owner[key] = text
        for record in (record for record in batch if places[record.line]):
            lines[record.line] = json.dumps(record.value, ensure_ascii=record.text.isascii())
        odd += [record for record in batch if record.text.strip() and not places[record.line]]
        rows += len(batch)
        yield "".join(line + "\n" for line in lines.values()).encode(errors="backslashreplace")
    if odd:
        lacking = OddRows(
            [x.line for x in odd], odd[0].text, f"no text in {field!r}", "it is unchanged"
        )
        report_odd_rows(document.name, [lacking], rows)


def _open_field(document: Document) -> tuple[str, list[Any], Iterator[list[Record]]]:
    """The field to read, the first records' values, and all the records."""
    batches = filter(None, _read_batches(document))
    first = next(batches, [])
    sample = [record.value for record in first[:SAMPLE_RECORDS]]
    field = _choose_field(document, _fields_of(sample))
    document.file.notes.append(f"field {field!r}")
    return field, sample, chain([first], batches)


def _choose_field(document: Document, fields: dict[str, list[Any]]) -> str:
    texts = {
        name: [_as_text(x) for x in own] for name, own in fields.items() if any(map(_as_text, own))
    }
    readings = {name: f"data.field={name} ({first_words(own)})" for name, own in texts.items()}
    settings = document.settings
    if wanted := settings.field or next((str(name) for name in settings.columns), None):
        candidates = [name for name in texts if name == wanted]
    else:
        candidates = _likely_fields(texts)
    if not candidates:
        problem = (
            f"has no field {wanted!r} with text"
            if wanted
            else "has no field that is clearly its words"
        )
        advice = f" Set {' or '.join(readings.values())}." if readings else ""
        raise DistmorphError(f"{document.name} {problem}.{advice}")
    if len(candidates) > 1:
        first, *others = (readings[name] for name in candidates[:5])
        message = "%s: several fields could hold the words. It is read as with %s, and not %s."
        log.warning(message, document.name, first, " or ".join(others))
    return candidates[0]


def _likely_fields(texts: dict[str, list[str]]) -> list[str]:
    titles = {name: title_of(name.rpartition(".")[2]) for name in texts}
    contents = {name: contents_of(own) for name, own in texts.items()}
    for title in (Title.WORD, Title.TEXT, Title.LEMMA):
        if named := [name for name in texts if titles[name] is title]:
            return sorted(named, key=lambda name: name.lower() != "text")
    untitled = [
        name for name in texts if titles[name] in (None, Title.LANGUAGE, *HEADINGS_OF_WORDS)
    ]
    return [
        name
        for kind in (Contents.SENTENCES, Contents.WORDS)
        for name in untitled
        if contents[name] is kind
    ]


def _values(
    document: Document, batches: Iterable[list[Record]], field: str
) -> Iterator[list[tuple[Any, Any]]]:
    """The field's value in each record that has it, with the record."""
    numbers: dict[str, list[int]] = defaultdict(list)
    firsts, rows = dict[str, str](), 0
    for batch in batches:
        found = []
        for record in (record for record in batch if record.text.strip()):
            rows += 1
            if isinstance(value := _get(record.value, field), str | list):
                found.append((value, record.value))
                continue
            problem = "not valid JSON" if record.value is None else f"no text in {field!r}"
            numbers[problem].append(record.line)
            firsts.setdefault(problem, record.text)
        yield found
    odd = [
        OddRows(own, firsts[problem], problem, "it is skipped") for problem, own in numbers.items()
    ]
    report_odd_rows(document.name, odd, rows)


def _has_a_record_a_line(document: Document) -> bool:
    first = document.start.strip().partition("\n")[0].strip()
    if document.file.is_named(".jsonl", ".ndjson") and not first.startswith("["):
        return True
    value = _parse(first)
    is_counts = isinstance(value, dict) and all(isinstance(x, int | float) for x in value.values())
    is_very_long = "\n" not in document.start.strip() and not document.file.is_named(".json")
    return first.startswith("{") and not is_counts and (value is not None or is_very_long)


def _read_batches(document: Document) -> Iterator[list[Record]]:
    if not _has_a_record_a_line(document):
        records = [
            Record(i, str(value), value) for i, value in enumerate(_read_document(document), 1)
        ]
        yield from (records[first : first + ROWS] for first in range(0, len(records), ROWS))
        return
    done = 0
    for lines in document.file.lines():
        texts = (line.lstrip("\ufeff").rstrip("\r\x1a") for line in lines)
        yield [Record(number, text, _parse(text)) for number, text in enumerate(texts, done + 1)]
        done += len(lines)


def _read_document(document: Document) -> list[Any]:
    try:
        value = json.loads("".join(document.file.blocks()).lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise DistmorphError(
            f"{document.name} is neither valid JSON nor JSON Lines: {error}."
        ) from None
    if isinstance(value, dict) and all(isinstance(x, int | float) for x in value.values()):
        if sorted(value.values()) == list(range(len(value))):  # a vocabulary, with ids
            return [{"word": word} for word in value]
        return [{"word": word, "count": count} for word, count in value.items()]
    if isinstance(value, dict):
        lists = [own for own in value.values() if isinstance(own, list)]
        value = lists[0] if len(lists) == 1 else [value]
    return [{"word": item} if isinstance(item, str) else item for item in value]


def _parse(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _fields_of(records: list[Any]) -> dict[str, list[Any]]:
    """The values of each field. That of an inner object has a dotted name."""
    fields = defaultdict(list)
    for record in records:
        for name, value in flatten(record).items() if isinstance(record, dict) else ():
            fields[name].append(value)
            for inner, values in _fields_of(value).items() if isinstance(value, list) else ():
                fields[f"{name}.{inner}"] += values
    return fields


def _as_text(value: Any) -> str:
    """A list of strings is taken for words."""
    if isinstance(value, list):
        return " ".join(item for item in value if isinstance(item, str))
    return value if isinstance(value, str) else ""


def _places(record: Any, field: str) -> list[tuple[dict[str, Any], str]]:
    """The objects that have the field, each with its key.

    A list on the way stands for its items.
    """
    if isinstance(record, list):
        return [place for item in record for place in _places(item, field)]
    if not isinstance(record, dict):
        return []
    outer, dot, inner = field.partition(".")
    return (
        [(record, field)] if field in record else _places(record.get(outer), inner) if dot else []
    )


def _get(record: Any, field: str) -> Any:
    values = [owner[key] for owner, key in _places(record, field)]
    return values[0] if len(values) == 1 else values or None


FORMAT = Format(("json",), "JSON records", recognises, read_words, read_analyses, rewrite_text)
