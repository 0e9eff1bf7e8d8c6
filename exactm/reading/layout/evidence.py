"""Whether numbers are labels, such as codes, doses or years, and not counts."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import groupby, pairwise
from typing import Any

from exactm.quoting import quoted
from exactm.reading.grid import NAME_THE_COLUMNS, Cell, Column
from exactm.reading.messages import Remarks, listed
from exactm.reading.vocabulary import is_peer, names_variable

_FLAGS = {"row": "--header or --no-header", "column": "--row-labels or --no-row-labels"}
# The fewest rows of codes that look like subjects, with a header and no row labels; or otherwise.
_FEW_SUBJECTS, _MANY_SUBJECTS = 6, 16
_LARGEST_CODE = 12


class Evidence(IntEnum):
    """How much speaks for labels. It earns nothing, a note, a warning or a grave doubt."""

    NONE = 0
    SLIGHT = 1
    SOME = 2
    STRONG = 3


def weigh(
    name: str | None,
    others: Sequence[str],
    cells: Sequence[Cell],
    inner: Sequence[Cell],
    for_order: Evidence = Evidence.SOME,
) -> Evidence:
    """The evidence that `cells` are labels of the counts `inner`.

    `name` stands before the cells, and `others` before the other lines, unless it is None.
    `for_order` is what mere order or smallness earns, which counts often have by chance.
    """
    if len(inner) < 2 * len(cells) or len(cells) < 2:  # no table would be left
        named = name and names_variable(name) and not is_peer(name, others)
        return Evidence.SOME if named else Evidence.NONE
    if name is not None and any(cell.kind == "word" for cell in cells):
        return Evidence.STRONG
    values, counts = _numbers(cells), _numbers([cell for cell in inner if cell.is_count])
    if not values:
        return Evidence.NONE
    distinct, monotone = len(set(values)) == len(values), _rises(values) or _rises(values[::-1])
    doses = monotone and not any(v % 5 for v in values) and any(n % 5 for n in counts)
    years = distinct and _are_years(values) and not any(_are_years([n]) for n in counts)
    peer = True if name is None else is_peer(name, others)
    if peer:  # few numbers have a pattern by chance
        plain = len(values) > 2 and (doses or numbers_rows(cells) or (years and monotone))
        return Evidence.SOME if plain else Evidence.NONE
    # The outer labels of a table with several levels repeat, in order.
    if (doses and _rises(values)) or are_consecutive([cell for cell, _ in groupby(cells)]):
        return Evidence.STRONG
    if doses or years or (peer is False and (distinct or names_variable(name or ""))):
        return Evidence.SOME
    no_counts = any(v % 1 or v < 0 for v in values) and not any(n % 1 for n in counts)
    ordered = monotone or _rises([cell.text for cell in cells])
    small = max(values) < min([*counts, _LARGEST_CODE + 1])
    if distinct and (small or no_counts or (ordered and len(values) > 2)):
        return for_order
    return Evidence.SLIGHT if ordered else Evidence.NONE


def tell(
    evidence: Evidence,
    line: str,
    name: str | None,
    cells: Sequence[Cell],
    remarks: Remarks,
    advice: str = "",
) -> None:
    """Say that a row or a column that may hold labels was read as counts."""
    which = f"{line} {quoted(name)}" if name else f"the first {line}"
    finding = f"{which} ({listed((cell.text for cell in cells), 4)}) could hold labels or counts"
    advice = advice or f"To say which, give {_FLAGS[line]}"
    if line == "column" and len({cell.text for cell in cells}) < len(cells):
        advice += f"; for a row for each pair of labels, give {NAME_THE_COLUMNS}"
    if evidence is Evidence.SLIGHT:
        remarks.note(f"{finding}; it was read as counts. {advice}")
    elif evidence:
        remarks.doubt(finding, "it was read as counts", advice, evidence is Evidence.STRONG)


def look_like_subjects(columns: list[Column]) -> str | None:
    """What shows that each row is one subject: two columns of a few codes or words."""
    rows, first = len(columns[0].cells), columns[0]
    has_labels = first.holds_labels and not all(cell.text.isdecimal() for cell in first.cells)
    if rows < (_MANY_SUBJECTS if first.name is None else _FEW_SUBJECTS):
        return None
    coded = []
    for number, column in enumerate(columns, 1):
        values = {c.text.removesuffix(".0") for c in column.cells if c.kind in ("number", "word")}
        codes = [{str(start + k) for k in range(len(values))} for start in (0, 1)]
        if 2 <= len(values) <= max(2, rows // 5) and (column.holds_labels or values in codes):
            coded.append(column.name or str(number))
    if has_labels and rows < _MANY_SUBJECTS and len(coded) < len(columns) - 1:
        return None
    return f"columns {listed(coded, 4)} hold only a few codes" if len(coded) > 1 else None


def could_be_labels(cells: Sequence[Cell]) -> bool:
    """Whether there are words among them, or they are in an order that labels have."""
    values = _numbers(cells)
    has_words = any(cell.kind == "word" for cell in cells)
    return has_words or are_consecutive(cells) or (bool(values) and _rises(values))


def numbers_rows(cells: Sequence[Cell]) -> bool:
    """Whether they count off from 0 or from 1, bare or as R's `[1,]` and `[,1]`."""
    return are_consecutive(cells) and _rises(values := _numbers(cells)) and values[0] in (0, 1)


def are_consecutive(cells: Sequence[Cell]) -> bool:
    """Whether they are consecutive integers in some order, as codes and years are."""
    values = sorted(_numbers(cells))
    return len(values) > 1 and all(right == left + 1 for left, right in pairwise(values))


def _are_years(values: Sequence[float]) -> bool:
    return all(1900 <= value <= 2100 for value in values)


def _rises(values: Sequence[Any]) -> bool:
    return list(values) == sorted(set(values))


def _numbers(cells: Sequence[Cell]) -> list[float]:
    """Roughly their values, or nothing unless all are numbers. No count comes from here."""
    try:
        values = [float(cell.text.strip("[,]").replace(",", ".")) for cell in cells]
    except ValueError:
        return []
    return values if all(cell.kind != "missing" for cell in cells) else []
