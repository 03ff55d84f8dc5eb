"""Inflection tables in a run: its seeds, and the scoring of its forms."""

from collections.abc import Iterable, Mapping
from typing import Any

from distmorph.base import Arrays, DistmorphError
from distmorph.corpus.segmentations import Segmentations
from distmorph.corpus.settings import DataSettings
from distmorph.corpus.streams import Source
from distmorph.corpus.unimorph import Row, read_lemmas, read_tables, slot_of
from distmorph.evaluation.forms import cells_of
from distmorph.models.inflector import Inflector, warn_of_unseen_slots
from distmorph.models.paradigms import Paradigms
from distmorph.models.paradigms.seeds import given_arrays, seeds_of
from distmorph.models.segmenter import Segmenter


def read_seeds(model: Paradigms, data: DataSettings, has_corpus: bool) -> Arrays:
    if not model.seeds:
        raise DistmorphError(
            "The paradigms model needs example tables: --set model.seeds=FILE, "
            "with lines of `lemma<TAB>form<TAB>features`."
        )
    rows = read_tables(model.seeds, data.encoding)
    rows += read_lemmas(model.lemmas, data.encoding) if model.lemmas else []
    parts = seeds_of(rows, model.lemma_slot)
    if model.lemma_slot and all(seeds.lemma_slot is None for seeds in parts):
        raise DistmorphError(f"model.lemma_slot: no seed shows the slot {model.lemma_slot}.")
    warn_of_unseen_slots(rows, parts)
    return given_arrays(rows, has_corpus, is_tagged=bool(data.pos))


def as_inflector(model: Segmenter) -> Inflector:
    if not isinstance(model, Inflector):
        raise DistmorphError(
            f"The {model._trained.model.name} model does not inflect. Train with --model paradigms."
        )
    return model


def not_given(gold: Segmentations, model: Segmenter) -> Segmentations:
    is_given = as_inflector(model)._is_given
    return some_left({cell: own for cell, own in gold.items() if not is_given(*cell.split("\t"))})


def some_left(gold: Segmentations) -> Segmentations:
    if not gold:
        raise DistmorphError("Every gold form is among the seeds, so none is left to score.")
    return gold


def predicted_cells(gold: Iterable[str], model: Segmenter) -> Segmentations:
    asked = [Row(lemma, "", features) for lemma, features in (cell.split("\t") for cell in gold)]
    cells = as_inflector(model)._cells(asked, 1)
    return cells_of((Row(own["lemma"], own["form"], own["features"]) for own in cells), like=gold)


def tables_to_compare(
    gold: Any, predictions: list[Any], seeds: Source | None, lemma_slot: str | None, encoding: Any
) -> tuple[Segmentations, list[Segmentations]]:
    """The gold cells that no model was given, and each file's or model's forms for them."""
    if any(isinstance(one, Mapping) for one in (gold, *predictions)):
        raise DistmorphError("The forms metric takes UniMorph files, or paradigms models.")
    slot = slot_of(lemma_slot or "")
    cells = cells_of(row for row in read_tables(gold, encoding) if slot_of(row.features) != slot)
    given = cells_of(read_tables(seeds, encoding) if seeds else [], like=cells)
    wanted = some_left({cell: own for cell, own in cells.items() if cell not in given})
    for one in predictions:
        wanted = not_given(wanted, one) if isinstance(one, Segmenter) else wanted
    return wanted, [
        predicted_cells(wanted, one)
        if isinstance(one, Segmenter)
        else cells_of(read_tables(one, encoding), like=wanted)
        for one in predictions
    ]
