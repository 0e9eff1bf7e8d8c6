"""JSON to a table: nested arrays, exactm's own output, and what pandas and R write."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from exactm.errors import InputError
from exactm.reading.cells import Cell, Hints, Row
from exactm.reading.intake import labelled_table
from exactm.reading.layout import table_from_rows
from exactm.tables.design import check_cells
from exactm.tables.table import Labels, Table
from exactm.writing.escape import quoted


def looks_like_json(text: str) -> bool:
    """Whether the text opens as an object or an array does, and not as R prints a matrix."""
    return re.match(r'\s*(\{\s*["}]|\[\s*([\[{\]"]|-?\d+\s*(,\s*[^\]\s]|\])))', text) is not None


def read_json(text: str, hints: Hints) -> Table:
    """The table in a JSON document."""
    try:
        document = json.loads(
            text, parse_float=Decimal, parse_int=Decimal, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise InputError(f"it is not valid JSON: {error}") from None
    except (RecursionError, ArithmeticError):
        raise InputError("the JSON is nested too deeply, or a number is out of range") from None

    if isinstance(document, dict):
        for counts, rows, columns in (
            ("table", "outcomes", "groups"),
            ("data", "index", "columns"),
        ):
            if _all(document.get(counts), list):
                labels = (_labels(document.get(name)) for name in (rows, columns))
                return labelled_table(document[counts], *labels)
        return _from_columns(document, hints)
    if _all(document, dict):
        return _from_records(document, hints)
    if _all(document, list) and any(isinstance(cell, str) for row in document for cell in row):
        return _from_arrays(document, hints)
    return _from_arrays(document, hints) if True in hints else labelled_table(document, None, None)


def _from_columns(columns: dict[str, Any], hints: Hints) -> Table:
    values = list(columns.values())
    if _all(values, list):
        if len({len(column) for column in values}) > 1:
            raise InputError("the columns are ragged: they differ in length")
        rows = [list(row) for row in zip(*values, strict=True)]
        return _from_arrays([list(columns), *rows], hints._replace(header=True))
    if not _all(values, dict):
        raise InputError('the JSON object holds neither a "table" nor one entry for each column')
    labels = tuple(dict.fromkeys(label for column in values for label in column))
    check_cells(len(labels) * len(values))
    rows = [[label, *(column.get(label) for column in values)] for label in labels]
    table = _from_arrays([["", *columns], *rows], hints._replace(header=True))
    return replace(table, notes=("the outer keys were read as the columns", *table.notes))


def _from_records(records: list[dict[str, Any]], hints: Hints) -> Table:
    names = list(dict.fromkeys(name for record in records for name in record))
    check_cells((len(names) - 1) * (len(records) // 2))
    names.sort(key=lambda name: name != "_row")  # where R's jsonlite puts the row names
    rows = [[record.get(name) for name in names] for record in records]
    return _from_arrays([names, *rows], hints._replace(header=True))


def _from_arrays(arrays: Any, hints: Hints) -> Table:
    if not _all(arrays, list):
        raise InputError("the JSON is not an array of rows, such as [[2, 6], [7, 2]]")
    check_cells(sum(map(len, arrays)) // 4)
    return table_from_rows(
        [Row(i, list(map(_cell, row))) for i, row in enumerate(arrays, 1)], hints
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, Decimal):
        return Cell(str(value), "number")
    if isinstance(value, list | dict):
        raise InputError("a cell of the JSON table is an array or an object, not a count")
    return Cell("null") if value is None else Cell(str(value), "string")


def _labels(labels: Any) -> Labels | None:
    return tuple(map(str, labels)) if isinstance(labels, list) else None


def _all(items: Any, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(i, kind) for i in items)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the JSON repeats the key {quoted(key)}")
        entries[key] = value
    return entries
