"""An experiment's results table, and its files."""

from collections.abc import Iterable
from typing import Any

import pyarrow as pa
from pyarrow import csv, parquet

from distmorph.base import DistmorphError, log
from distmorph.formats.tables.formulas import as_text_cell
from distmorph.report.settings import Figure
from distmorph.storage.folder import Folder


def check_columns(figures: list[Figure], columns: list[str]) -> None:
    for figure in figures:
        for name in set(figure.columns()) - set(columns):
            raise DistmorphError(
                f"The figure {figure.file} names {name!r}. The columns are: {', '.join(columns)}."
            )


def results_table(
    labels: list[dict[str, Any]], results: list[dict[str, Any]], columns: Iterable[str]
) -> pa.Table:
    """The axes, then those of the columns that some run has."""
    axes = dict.fromkeys(axis for own in labels for axis in own)
    values = {axis: [own.get(axis) for own in labels] for axis in axes}
    for name in columns:
        if name not in values and any(row.get(name) is not None for row in results):
            values[name] = [row.get(name) for row in results]
    return pa.table({name: _column(column) for name, column in values.items()})


def _column(values: list[Any]) -> pa.Array:
    try:
        return pa.array(values)
    except pa.ArrowException:  # labels of mixed kinds
        return pa.array([None if value is None else str(value) for value in values])


def _as_text(table: pa.Table) -> pa.Table:
    return pa.table(
        {
            as_text_cell(name): [as_text_cell(x) if isinstance(x, str) else x for x in column]
            for name, column in table.to_pydict().items()
        }
    )


def write_results(out: Folder, table: pa.Table, figures: list[tuple[Figure, list[dict]]]) -> None:
    files = ("csv", csv.write_csv, _as_text(table)), ("parquet", parquet.write_table, table)
    for ending, write, own in files:
        name, sink = f"results.{ending}", pa.BufferOutputStream()
        write(own, sink)
        out.write(name, sink.getvalue().to_pybytes())
    for figure, rows in figures:
        from distmorph.report.figures import draw

        if picture := draw(figure, rows):
            out.write(figure.file, picture)
        else:
            log.warning("No finished run has a point for the figure %s.", figure.file)
