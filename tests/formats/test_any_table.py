"""Whatever a table looks like, the reader is right, or else it warns or refuses."""

import csv
import io
import logging
import random
from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

from distmorph import DistmorphError
from distmorph.base import log
from distmorph.formats.lists.builtin import builtin_counts
from tests.formats.reading import counts_in, save

# The last two are in languages whose headers the reader does not know.
HEADERS = [
    dict(
        zip(("word", "count", "id", "rank", "gloss", "tag", "class"), names.split(","), strict=True)
    )
    for names in (
        "word,count,id,rank,gloss,pos,class",
        "Wort,Häufigkeit,Nr.,Rang,Bedeutung,Wortart,Klasse",
        "palabra,frecuencia,id,rango,glosa,categoría,clase",
        "Слово,Частота,Номер,Ранг,Перевод,Часть речи,Класс",
        "単語,頻度,番号,順位,意味,品詞,類",
        "Xhosa,Freq,Entry ID,#,English,Part of speech,Noun class",
        "gair,amlder,rhif,safle,ystyr,math,dosbarth",
        "Hitza,Maiztasuna,Zenbakia,Postua,Esanahia,Mota,Klasea",
    )
]
LANGUAGES = ("fi", "tr", "ru", "hi", "de")


@cache
def vocabulary(language):
    return list(builtin_counts(f"wordfreq:{language}:900"))[100:]


def make_columns(rng, size):
    counts = [int(rng.paretovariate(0.7)) for _ in range(size)]
    glosses = (" ".join(rng.sample(vocabulary("en"), rng.choice([1, 1, 1, 2, 5]))) for _ in counts)
    id_shape = rng.choice(["{}", "w{}", "lex-{:04}", "{:03}"])
    return {
        "word": rng.sample(vocabulary(rng.choice(LANGUAGES)), size),
        "count": sorted(counts, reverse=True) if rng.random() < 0.5 else counts,
        "id": [id_shape.format(number) for number in range(7, 7 + size)],
        "rank": range(1, size + 1),
        "gloss": list(glosses),
        "tag": rng.choices(rng.choice([["N", "V", "ADJ"], ["noun", "verb"]]), k=size),
        "class": rng.choices(range(1, 12), k=size),
    }


class Warnings(logging.Handler):
    is_given = False

    def emit(self, record):
        self.is_given |= record.levelno >= logging.WARNING


@settings(max_examples=600)
@given(
    others=st.lists(
        st.sampled_from(["count", "id", "rank", "gloss", "tag", "class"]), min_size=1, unique=True
    ),
    header=st.sampled_from([None, *HEADERS]),
    delimiter=st.sampled_from("\t,;"),
    size=st.sampled_from([4, 9, 40]),
    seed=st.integers(0, 10_000),
)
def test_a_table_is_never_silently_misread(tmp_path_factory, others, header, delimiter, size, seed):
    rng, text = random.Random(seed), io.StringIO()
    columns, order = make_columns(rng, size), rng.sample(["word", *others], len(others) + 1)
    rows = list(zip(*(columns[name] for name in order), strict=True))
    csv.writer(text, delimiter=delimiter).writerows(
        [[header[x] for x in order], *rows] if header else rows
    )
    path = save(tmp_path_factory.getbasetemp(), "table", text.getvalue())
    log.addHandler(warned := Warnings())
    try:
        found = counts_in(path)
    except DistmorphError:
        assert header is not HEADERS[0], "a plain English header is always understood"
        return
    finally:
        log.removeHandler(warned)
    assert not (warned.is_given and header is HEADERS[0])
    if not warned.is_given:
        assert list(found) == columns["word"], text.getvalue()
        if "count" in order and header:
            assert list(found.values()) == columns["count"], text.getvalue()
