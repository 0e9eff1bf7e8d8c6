"""Cells to numbers, with thousands separators and decimal marks. Nothing is rounded."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from exactm.errors import InputError
from exactm.reading.cells import MISSING, Cell
from exactm.writing.escape import quoted

_OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " '’\xa0\u202f\u2009"


class Numbers:
    """Reads the counts of one table, whose cells together may settle what `1,000` means."""

    def __init__(self, cells: Sequence[Cell], separator: str | None) -> None:
        self.comma_separated = separator == ","
        texts = [cell.text for cell in cells if cell.is_numeric and cell.kind != "number"]
        self.marks = [
            mark for mark in ".," if all(_value(text, mark) is not None for text in texts)
        ] or [".", ","]
        self.notes: list[str] = []
        # In a comma-separated file, "1,234" is a count in one reading only.
        grouped = [text for text in texts if re.fullmatch(r"\d+,(?!000)\d{3}", text)]
        if grouped and self.comma_separated and len(self.marks) == 2:
            self.marks = ["."]
            self.notes.append(f"the comma in {quoted(grouped[0])} was read as marking thousands")

    def read(self, cell: Cell, place: str) -> Any:
        """A number, or the value that lets `as_count` say what is wrong with the cell."""
        text, lowered = cell.text, cell.text.lower()
        if lowered in ("true", "false"):
            return lowered == "true"
        if lowered in ("nan", "inf", "-inf"):
            return float(lowered)
        if not text or lowered in MISSING:
            return None
        if cell.kind == "number":
            return Decimal(text)
        values = {_value(text, mark) for mark in self.marks if cell.is_numeric} - {None}
        if not values:
            return text
        if len(values) > 1:
            one, other = (f"{value.normalize():f}" for value in sorted(filter(None, values)))
            doubt = f"could be {one} or {other}"
        elif self.comma_separated and re.fullmatch(r"0\d\d|.* .*", text):
            doubt = "could be part of a number that a thousands separator split"
        elif _may_be_rounded(text):
            doubt = "may have been rounded for display"
        else:
            return values.pop()
        raise InputError(f"{place} is ambiguous: {quoted(text)} {doubt}. Write it in plain digits")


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
