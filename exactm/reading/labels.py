"""Whether the first row and the first column hold labels.

Words are labels. Numbers are labels only on evidence; where they could well be either, the table
is refused with the flag that settles it.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise

from exactm.errors import InputError
from exactm.reading.cells import Cell, Hints
from exactm.tables.doubts import look_like_doses
from exactm.tables.totals import is_total
from exactm.writing.escape import quoted

_FLAGS = {"row": "--header or --no-header", "column": "--row-labels or --no-row-labels"}


def find_labels(rows: list[list[Cell]], hints: Hints) -> tuple[bool, bool, list[str]]:
    """Whether there is a header, whether there are row labels, and notes on doubtful cases."""
    corner, top, side = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    header, labelled = hints
    if header is None and _are_labels(top) and not corner.is_count:
        header = True
    if labelled is None and _are_labels(side) and not corner.is_count:
        labelled = True
    notes: list[str] = []

    if not corner.text and (header or labelled) and len(top) > 1 and len(side) > 1:
        return header is not False, labelled is not False, notes  # the corner of a labelled table
    if header is None and labelled is None and not corner.is_count and len(top) > 1 < len(side):
        if not (_could_be_labels(top) and _could_be_labels(side)):
            what = f"is {quoted(corner.text)}" if corner.text else "is missing"
            raise InputError(
                f"row 1, column 1 {what}, not a count. If the first row and the first column "
                "hold labels, give --header --row-labels"
            )
        return True, True, ["the numbers in the first row and the first column were read as labels"]

    inner = [cell for row in rows[1:] for cell in row[1:]]
    if header is None:
        header = False
        if labelled and len(side) > 1:
            notes += _doubt(top, inner, "row")
        elif len(side) > 1 and (_counts_off(rows[0]) or _are_doses(rows[0], inner)):
            notes.append("the first row was read as counts; if it holds labels, give --header")
    if labelled is None:
        labelled = False
        if header and len(top) > 1:
            notes += _doubt(side, inner, "column")
    return header, labelled, notes


def numbers_rows(cells: Sequence[Cell]) -> bool:
    """Whether the cells are consecutive integers in some order, as codes and years are."""
    values = sorted(_numbers(cells) or [])
    return len(values) > 1 and all(right == left + 1 for left, right in pairwise(values))


def _are_labels(cells: Sequence[Cell]) -> bool:
    """Words throughout, or closed by a total, which is never a count's place."""
    named = [cell for cell in cells if cell.text]
    if not named or is_total(named[-1].text):
        return bool(named)
    return any(cell.is_word or cell.kind == "quoted" for cell in named) and not any(
        cell.is_count for cell in named
    )


def _could_be_labels(cells: Sequence[Cell]) -> bool:
    return any(cell.is_word for cell in cells) or numbers_rows(cells) or _rises(cells)


def _rises(cells: Sequence[Cell]) -> bool:
    values = _numbers(cells)
    return values is not None and all(left < right for left, right in pairwise(values))


def _numbers(cells: Sequence[Cell]) -> list[float] | None:
    try:
        return [float(cell.text.replace(",", ".")) for cell in cells]
    except ValueError:
        return None


def _counts_off(cells: Sequence[Cell]) -> bool:
    return _numbers(cells) == list(range(len(cells)))


def _are_doses(cells: Sequence[Cell], inner: Sequence[Cell]) -> bool:
    values = _numbers(cells) or []
    return len(values) > 1 and look_like_doses(values, _numbers(inner) or [])


def _doubt(cells: Sequence[Cell], inner: Sequence[Cell], line: str) -> list[str]:
    shown = ", ".join(quoted(cell.text) for cell in cells[:4]) + ", ..." * (len(cells) > 4)
    # The outer labels of a table with several levels repeat, in order.
    runs = [cell for cell, _ in groupby(cells)]
    if numbers_rows(runs) or _are_doses(cells, inner) or any(cell.is_word for cell in cells):
        raise InputError(
            f"the first {line} ({shown}) could hold labels or counts; give {_FLAGS[line]}"
        )
    if _rises(cells):
        flag = _FLAGS[line].split()[0]
        return [f"the first {line} ({shown}) was read as counts; if it holds labels, give {flag}"]
    return []
