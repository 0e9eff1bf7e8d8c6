"""An xlsx workbook to a table."""

import io
import warnings
import zipfile
from dataclasses import replace
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from exactm.errors import InputError, TooLargeError
from exactm.reading.cells import TOO_MANY_CELLS, Cell, Hints, Row
from exactm.reading.layout import table_from_rows
from exactm.tables.design import MAX_CELLS
from exactm.tables.table import Table
from exactm.writing.escape import quoted

MAX_UNPACKED_BYTES = 10_000_000
_MOST_FILLED, _MOST_SCANNED = 5 * MAX_CELLS, 300 * MAX_CELLS


def read_workbook(data: bytes, hints: Hints, sheet: str | None) -> Table:
    """The table on `sheet`, or on the first worksheet that is not empty."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, about styles and extensions
            rows, notes = _rows(data, sheet)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"it is not a readable xlsx workbook ({error})") from error
    table = table_from_rows(rows, hints)
    return replace(table, notes=(*notes, *table.notes))


def _rows(data: bytes, sheet: str | None) -> tuple[list[Row], list[str]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise TooLargeError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
    written, saved = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
        for values in (False, True)
    )
    names = [worksheet.title for worksheet in written.worksheets]
    if sheet is not None and sheet not in names:
        raise InputError(f"it has no sheet {quoted(sheet)}, only {', '.join(map(quoted, names))}")
    for name in names if sheet is None else [sheet]:
        if rows := _sheet_rows(written[name], saved[name]):
            note = f"sheet {quoted(name)} was read, of {len(names)}; --sheet chooses another"
            return rows, [note] if sheet is None and len(names) > 1 else []
    return [], []


def _sheet_rows(written: Any, saved: Any) -> list[Row]:
    rows, filled, scanned = [], 0, 0
    for worksheet in (written, saved):
        worksheet.reset_dimensions()  # some programs state them wrongly
    for line, (formulas, values) in enumerate(zip(written.values, saved.values, strict=True), 1):
        scanned += len(values)
        if filled > _MOST_FILLED or scanned > _MOST_SCANNED:
            raise TooLargeError(TOO_MANY_CELLS)
        present = [j for j, formula in enumerate(formulas) if formula is not None]
        for j in present:
            if values[j] is None:
                raise InputError(
                    f"cell {get_column_letter(j + 1)}{line} is a formula with no saved value; "
                    "open the workbook in a spreadsheet and save it"
                )
        if present:
            rows.append(Row(line, list(map(_cell, values[: present[-1] + 1]))))
            filled += present[-1] + 1
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > _MOST_SCANNED:
        raise TooLargeError(TOO_MANY_CELLS)
    return [Row(row.line, row.cells + [Cell("")] * (width - len(row.cells))) for row in rows]


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, str):
        return Cell((value or "").strip())  # spreadsheets often keep numbers as text
    return Cell(str(value), "number" if type(value) in (int, float) else "string")
