"""The paradigm completion task of CoNLL-SIGMORPHON 2017."""

import logging
from typing import NamedTuple

from distmorph.formats.lists.unimorph import read_tables
from distmorph.words.cells import Row

SIZES = (10, 50)
URALIC = {"estonian", "finnish", "hungarian", "northern-sami"}
OTHERS = {"arabic", "hebrew", "turkish", "georgian", "haida", "navajo", "khaling", "quechua"}


class Task(NamedTuple):
    whole: list[Row]  # the training tables
    given: list[Row]  # the filled cells of the tables to complete
    wanted: list[Row]  # their empty cells, with the right forms


def languages_in(data):
    return sorted(folder.name for folder in (data / "inflection").iterdir())


def group_of(language):
    """Groups of whole families, which are left out together."""
    return "Uralic" if language in URALIC else "others" if language in OTHERS else "Indo-European"


def read_task(data, language, size, part):
    logging.getLogger("distmorph").setLevel(logging.ERROR)
    names = f"train-{size}", f"{part}-asked", f"{part}-gold"
    paths = [data / "inflection" / language / f"{name}.tsv" for name in names]
    whole, gold = read_tables(paths[0]), read_tables(paths[2])
    # English has no filled cell at all, which is no table to the reader.
    lines = filter(None, paths[1].read_text("utf-8").split("\n"))
    are_given = [bool(line.split("\t")[1]) for line in lines]
    given = [row for row, is_given in zip(gold, are_given, strict=True) if is_given]
    wanted = [row for row, is_given in zip(gold, are_given, strict=True) if not is_given]
    return Task(whole, given, wanted)
