"""An xlsx workbook to a grid. What a spreadsheet would show otherwise is marked in its cell."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.grid import EMPTY, MAX_GRID, TOO_MANY_CELLS, Cell, Grid, cell_of
from exactm.reading.messages import Remarks, listed
from exactm.tables.counts import MAX_CELLS

MAX_UNPACKED_BYTES = 10_000_000
MAX_UNPACKED_SUBJECT_BYTES = 50_000_000
_MOST_SCANNED = 300 * MAX_CELLS


def workbook_grid(data: bytes, sheet: str | None, remarks: Remarks) -> tuple[Grid, str]:
    """The grid of `sheet`, or of the first that shows anything; and advice if it holds no table."""
    with _opening():
        never_calculated = _inspect(data, bool(remarks.options.columns))
        from openpyxl import load_workbook

        written, saved = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            for values in (False, True)
        )
        names = [worksheet.title for worksheet in written.worksheets]
        hidden = [name for name in names if written[name].sheet_state != "visible"]
        if sheet is not None and sheet not in names:
            raise InputError(f"it has no sheet {quoted(sheet)}, only {listed(names, 50)}")
        for name in sorted(names, key=hidden.__contains__) if sheet is None else [sheet]:
            if rows := _rows(written[name], saved[name], never_calculated, remarks):
                break
        else:
            raise InputError("the table is empty")
    others = [other for other in names if other != name]
    if sheet is None and (passed := [n for n in names[: names.index(name) + 1] if n in hidden]):
        remarks.doubts.append(
            f"sheet {quoted(passed[0])} is hidden; sheet {quoted(name)} was read. To say which "
            "sheet is meant, give --sheet NAME"
        )
    elif sheet is None and others:
        remarks.note(f"sheet {quoted(name)} was read, of {len(names)}; --sheet chooses another")
    advice = f". That is on sheet {quoted(name)}; --sheet NAME chooses among {listed(others)}"
    return Grid(rows), advice * (sheet is None and bool(others))


@contextmanager
def _opening() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, about styles and extensions
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"it is not a readable xlsx workbook ({error})") from error


def _inspect(data: bytes, of_subjects: bool) -> bool:
    """Refuse what is no workbook or too large. Return whether it asks to be calculated."""
    limit = MAX_UNPACKED_SUBJECT_BYTES if of_subjects else MAX_UNPACKED_BYTES
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            raise InputError("it is an OpenDocument file; save it as xlsx or CSV")
        if sum(entry.file_size for entry in archive.infolist()) > limit:
            raise TooLargeError(f"it unpacks to more than {limit // 10**6} MB; save it as CSV")
        parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(part)) for part in parts)


def _rows(written: Any, saved: Any, never_calculated: bool, remarks: Remarks) -> list[list[Cell]]:
    for worksheet in (written, saved):
        worksheet.reset_dimensions()  # some programs state them wrongly
    with written._get_source() as source:  # read-only openpyxl does not say what is hidden
        xml = source.read()
    hidden_rows = {int(n) for tag in _hidden(xml, b"row") for n in re.findall(rb'\br="(\d+)"', tag)}
    hidden_columns = [
        sorted(map(int, re.findall(rb'\b(?:min|max)="(\d+)"', tag))) for tag in _hidden(xml, b"col")
    ]
    # A program that writes formulas but cannot calculate them saves 0 for each.
    never_calculated &= not re.search(rb"</f><v>(?!0?<)", xml)

    rows: list[list[Cell]] = []
    filled = scanned = 0
    for formulas, values in zip(written.rows, saved.rows, strict=True):
        width = max((j for j, cell in enumerate(formulas, 1) if cell.value is not None), default=0)
        filled, scanned = filled + width, scanned + len(formulas)
        if scanned > _MOST_SCANNED or (filled > MAX_GRID and not remarks.options.columns):
            raise TooLargeError(TOO_MANY_CELLS)
        rows.append(row := [])
        for j in range(width):
            cell = _cell(formulas[j], values[j], never_calculated)
            hidden = len(rows) in hidden_rows or any(a <= j + 1 <= b for a, b in hidden_columns)
            row.append(cell._replace(hidden=True) if hidden else cell)
    width = max(map(len, rows), default=0)
    if width * sum(map(bool, rows)) > _MOST_SCANNED:
        raise TooLargeError(TOO_MANY_CELLS)
    return [row and row + [EMPTY] * (width - len(row)) for row in rows] if width else []


def _hidden(xml: bytes, element: bytes) -> list[bytes]:
    return re.findall(rb'<(?:\w+:)?%s [^>]*\bhidden="(?:1|true)"[^>]*>' % element, xml)


def _cell(written: Any, saved: Any, never_calculated: bool) -> Cell:
    if written.value is None:
        return EMPTY
    if written.data_type == "f" and (
        never_calculated or (saved.value is None and saved.data_type != "str")
    ):
        fault = "is a formula with no saved value; open the workbook in a spreadsheet and save it"
    elif saved.data_type == "e" and saved.value != "#N/A":
        fault = f"holds the error {quoted(str(saved.value))}; correct it in the spreadsheet"
    elif saved.data_type == "n" and "%" in re.sub(r'".*?"|\\.', "", saved.number_format or ""):
        return cell_of(f"{100 * saved.value:.10g}%")
    elif saved.data_type == "n" and "%" in (saved.number_format or ""):  # a sign, with no scaling
        return cell_of(f"{saved.value:.10g}%")
    else:
        return cell_of(saved.value if saved.value is not None else "")
    return Cell(f"cell {written.coordinate} {fault}", "fault")
