"""Cells to counts, with thousands separators and decimal marks. Nothing is rounded."""

import re
from collections.abc import Sequence
from decimal import Decimal

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.grid import ANNOTATED, Cell
from exactm.reading.messages import Remarks
from exactm.tables.counts import as_count

_OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " '’\xa0\u202f\u2009"
_IF_PERCENTAGES = "Leave out a row or column of percentages with --ignore LABEL"


class Numbers:
    """Reads the counts of one table, whose cells together may settle what `1,000` means."""

    def __init__(self, cells: Sequence[Cell], remarks: Remarks) -> None:
        self.missing_as_zero = remarks.options.missing_as_zero
        self.comma_separated = remarks.grid.separator == ","
        texts = [text for cell in cells for text in parts(cell) if text and not text.isdecimal()]
        self.marks = [
            mark
            for mark in remarks.grid.decimal_marks
            if all(_value(text, mark) is not None for text in texts)
        ] or [".", ","]
        # In a comma-separated file, "1,234" is a count in one reading only.
        grouped = [text for text in texts if re.fullmatch(r"\d+,(?!000)\d{3}", text)]
        if grouped and self.comma_separated and len(self.marks) == 2:
            self.marks = ["."]
            remarks.note(f"the comma in {quoted(grouped[0])} was read as marking thousands")

    def read(self, cell: Cell, place: str, part: int = 0) -> int:
        """The cell's count, or with `part` 1 its denominator. An error names `place`."""
        if cell.kind == "fault":
            raise InputError(cell.text)
        if cell.kind in ("empty", "missing"):
            if self.missing_as_zero:
                return 0
            raise InputError(
                f"{place} is {'NaN' if cell.text.lower() == 'nan' else 'missing'}. If nothing was "
                "counted there, write 0 or give --missing-as-zero"
            )
        if "%" in cell.text and cell.kind in ("percentage", "word"):
            raise InputError(f"{place} is {quoted(cell.text)}, not a count. {_IF_PERCENTAGES}")
        value = self._number(cell, place, part) if cell.value is None else cell.value
        try:
            return as_count(value, place)
        except InputError as error:
            if "is fractional" in str(error):
                raise InputError(f"{error}. {_IF_PERCENTAGES}") from None
            raise

    def _number(self, cell: Cell, place: str, part: int) -> object:
        """A number, or the value that lets `as_count` say what is wrong with the cell."""
        if cell.kind == "word":
            return {"true": True, "false": False}.get(cell.text.lower(), cell.text)
        text = parts(cell)[part]
        if text.lower().endswith("inf"):
            return float(text)
        plain = text.isdecimal()
        values = {Decimal(text)} if plain else {_value(text, mark) for mark in self.marks} - {None}
        if not values:
            return text
        if len(values) > 1:
            one, other = (f"{value.normalize():f}" for value in sorted(filter(None, values)))
            doubt = f"could be {one} or {other}"
        elif self.comma_separated and (
            " " in text or (plain and len(text) == 3 and text[0] == "0")
        ):
            doubt = "could be part of a number that a thousands separator split"
        elif not plain and _may_be_rounded(text):
            doubt = "may have been rounded for display"
        else:
            return values.pop()
        raise InputError(f"{place} is ambiguous: {quoted(text)} {doubt}. Write it in plain digits")


def parts(cell: Cell) -> tuple[str, ...]:
    """The text of a count, of its denominator and of its percentage; empty where there is none."""
    found = cell.kind in ("fraction", "share") and re.fullmatch(ANNOTATED, cell.text)
    if found:
        return found.groups("")
    return cell.text * (cell.kind == "number" and cell.value is None), "", ""


def _may_be_rounded(text: str) -> bool:
    """Spreadsheets show 1.23E+11, and R and pandas print 1.234568e+11, for longer numbers."""
    found = re.fullmatch(r"\d[.,](\d+(?=E)|\d{5,})[eE]\+(\d\d)", text)
    return found is not None and len(found[1]) < int(found[2])


def _value(text: str, mark: str) -> Decimal | None:
    """The number if `mark` is the decimal mark, or None if it cannot be."""
    found = re.fullmatch(
        rf"([-+−]?)(\d*|[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}{_SPACERS}]\d{{3}})+)"
        rf"(?:[{mark}](\d*))?([eE][-+]?\d{{1,4}})?",
        text,
    )
    if not found or not (found[2] or found[3]):
        return None
    sign, whole, decimals, exponent = found.groups("")
    digits = re.sub(r"\D", "", whole)
    if exponent and digits != whole:
        return None
    return Decimal(f"{sign.replace('−', '-')}{digits}.{decimals}{exponent}")
