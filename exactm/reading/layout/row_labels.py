"""The columns that name the rows, which printers call the stub."""

import re
from itertools import takewhile
from typing import NamedTuple

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.counts.labelled_cells import Line
from exactm.reading.grid import COUNT_THE_ROWS, MARK_THE_CELLS, Column, cell_of
from exactm.reading.layout.evidence import Evidence, could_be_labels, numbers_rows, tell, weigh
from exactm.reading.messages import Remarks, listed
from exactm.reading.vocabulary import is_peer, is_total, names_counts, names_row_numbers


class Stub(NamedTuple):
    """The labels of the rows, the name of their variable, and the columns that these took."""

    labels: list[str] | None
    axis: str
    columns: list[Column]


def has_row_numbers(columns: list[Column]) -> bool:
    """Whether the first column only numbers the rows, as R and pandas do under no name."""
    first = columns[0]
    if first.name == "index":  # as pandas calls them
        return numbers_rows(first.cells)
    if first.name:  # such as Obs
        return numbers_rows(first.cells) and len(columns) > 1 and columns[1].holds_labels
    return first.name == "" and all(cell.text.strip("[,]").isdecimal() for cell in first.cells)


def find_stub(columns: list[Column], known: bool | None, remarks: Remarks) -> Stub:
    """Part the labels of the rows from the counts. `known` is whether there are any."""
    first, *rest = columns
    numbered = has_row_numbers(columns)
    if numbered and len(rest) > 2 and _labels_follow(columns, remarks):
        remarks.note("the first column numbers the rows, and was left out")
        stub = find_stub(rest, True, remarks)
        return stub._replace(columns=[first, *stub.columns])
    if known is False:
        return Stub(None, "", [first] * (numbered and numbers_rows(first.cells)))

    has_total = any(cell.kind == "word" and is_total(cell.text) for cell in first.cells)
    has_corner = numbered or first.name == "" or _names_both_axes(columns, remarks)
    cornered = has_corner and len(rest) > 1 and len(first.cells) > 1
    if not (known or first.holds_labels or has_total or cornered):
        tell(_evidence(columns), "column", first.name, first.cells, remarks)
        return Stub(None, "", [])
    if len(rest) > 2 and all(cell.text.isdecimal() for cell in first.cells):
        _doubt_labels_behind(columns, remarks)
    # Under an outer label that is written once, the inner labels may be numbers.
    sparse = not all(cell.text for cell in first.cells)
    inner = takewhile(
        lambda column: column.holds_labels or (sparse and column.name == ""), rest[:-1]
    )
    levels = [first, *inner]
    if remarks.grid.unaligned and not any(cell.quoted for cell in levels[-1].cells):
        _doubt_where_labels_end(columns[len(levels) - 1 :], remarks)
    return _joined(levels, columns, remarks)


def filled_down(column: Column) -> Column:
    """An outer label is written once, for all the rows that it spans."""
    cells = [column.cells[0]]
    for cell in column.cells[1:]:
        cells.append(cell or cells[-1])
    return column._replace(cells=cells)


def _names_both_axes(columns: list[Column], remarks: Remarks) -> bool:
    """A word in the corner of a header that is known to hold numbers, over numbers in order."""
    corner, *names = (cell_of(column.name or "") for column in columns)
    in_a_file = remarks.options.header is None and not remarks.grid.in_memory
    numeric = all(name.is_numeric or is_total(name.text) for name in names)
    return in_a_file and corner.kind == "word" and numeric and could_be_labels(columns[0].cells)


def _evidence(columns: list[Column], for_order: Evidence = Evidence.SOME) -> Evidence:
    first, *rest = columns
    inner = [cell for column in rest for cell in column.cells]
    return weigh(first.name, [column.name or "" for column in rest], first.cells, inner, for_order)


def _doubt_labels_behind(columns: list[Column], remarks: Remarks) -> None:
    """A frame that was sorted or filtered keeps its rows' numbers, which then look like labels."""
    first, second, *_ = columns
    if not (second.name and names_row_numbers(first.name or "")) or second.holds_labels:
        return
    if has_row_numbers(columns) and numbers_rows(first.cells):
        return  # `_labels_follow` has weighed these
    evidence = _evidence(columns[1:], for_order=Evidence.SLIGHT)
    handle = Line("column", 1, second.name).handle
    advice = f"If the first column only numbers the rows, give --ignore {handle}"
    tell(min(evidence, Evidence.SOME), "column", second.name, second.cells, remarks, advice)


def _doubt_where_labels_end(columns: list[Column], remarks: Remarks) -> None:
    """Between single spaces, the 1 of `Stage 1` may be a count or the end of a label."""
    labels, *counts = columns
    first, *others = [column.name or "" for column in counts] or [""]
    ends = [re.fullmatch(r"(.*\w) \d+", cell.text) for cell in labels.cells]
    if all(ends) and len({end[1] for end in ends if end}) > 1:
        finding = f"the labels {listed((cell.text for cell in labels.cells), 2)} may end in counts"
        remarks.doubt(finding, "they were read as labels", f"To say which, {MARK_THE_CELLS}")
    elif (
        labels.name == "" and labels.holds_labels and others[1:] and is_peer(first, others) is False
    ):
        finding = f"column {quoted(first)} may hold the ends of the labels"
        remarks.doubt(finding, "it was read as counts", f"To say which, {MARK_THE_CELLS}")


def _labels_follow(columns: list[Column], remarks: Remarks) -> bool:
    """Whether the column after the rows' numbers holds their labels."""
    numbers, column, *rest = columns
    name, said = column.name or "", remarks.options.row_labels
    if said is False or column.holds_labels:
        is_boolean = any(cell.text.lower() in ("true", "false") for cell in column.cells)
        return said is not False and (not is_boolean or numbers_rows(numbers.cells))
    if not numbers_rows(numbers.cells):
        return False
    evidence = _evidence(columns[1:])
    if not said:
        tell(min(evidence, Evidence.SOME), "column", name, column.cells, remarks)
    elif evidence < Evidence.SOME and not is_peer(name, [other.name or "" for other in rest]):
        remarks.doubt(
            f"either the first column or column {quoted(name)} could hold the labels",
            "the first was taken",
            "If the second holds no counts, leave it out with --ignore",
        )
    return bool(said) and evidence >= Evidence.SOME


def _joined(levels: list[Column], columns: list[Column], remarks: Remarks) -> Stub:
    """One label for each row, from one or more columns."""
    for cell in (cell for level in levels for cell in level.cells if cell.kind == "fault"):
        raise InputError(cell.text)
    *outer, inner = levels
    labels, axis = [cell.text for cell in inner.cells], inner.name or ""
    for level in reversed(outer):
        texts = [cell.text for cell in filled_down(level).cells]
        if len(values := {text for text in texts if not is_total(text)}) == 1:
            axis = axis or values.pop()  # SPSS writes the variable's name beside its values
            labels = [
                f"{text} / {label}".removesuffix(" / ") if is_total(text) else label
                for text, label in zip(texts, labels, strict=True)
            ]
            continue
        labels = [" / ".join(filter(None, pair)) for pair in zip(texts, labels, strict=True)]
    nested = any(" / " in label and not is_total(label) for label in labels) and bool(outer)
    if nested and not remarks.options.row_labels:
        names = [column.name for column in columns if column.name]
        counts = " --count-column NAME" * any(map(names_counts, names))
        remarks.doubt(
            f"the rows have {len(levels)} columns of labels, as in {listed(labels, 2)}",
            "each row was read as one outcome",
            f"If each row is one outcome, give --row-labels; to cross two columns, give "
            f"{COUNT_THE_ROWS}{counts}" + f". The columns are {listed(names)}" * bool(names),
            grave=True,
        )
    return Stub(labels, axis, levels)
