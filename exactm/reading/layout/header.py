"""The rows that name the columns."""

from collections.abc import Sequence
from typing import NamedTuple

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.grid import Cell, Column, Row, are_labels
from exactm.reading.layout.evidence import Evidence, could_be_labels, numbers_rows, tell, weigh
from exactm.reading.messages import Remarks
from exactm.reading.vocabulary import has_controls, is_caption, is_peer, is_total, names_variable


class Headed(NamedTuple):
    """A block parted into its header and its body."""

    columns: list[Column]
    body: list[Row]
    axis: str
    """The name of the variable that the columns stand for."""
    has_stub: bool | None
    """Whether the first column holds labels, if that is known."""


def find_header(rows: list[Row], remarks: Remarks) -> Headed:
    """Part the header from the body."""
    grid, options = remarks.grid, remarks.options
    header, has_stub = options.header, options.row_labels
    if _is_only_numbering(rows, remarks):
        remarks.note("the first row numbers the columns, and was left out")
        rows = rows[1:]
    if header is None or (grid.typed and grid.header):
        header = grid.header
    if has_stub is None:
        has_stub = grid.row_labels
    if header is False or len(rows) == 1:
        return Headed(_columns(None, rows), rows, "", has_stub)

    counted = _with_counts(rows[1:])
    counted = [j for j in counted if j] or counted or [*range(len(rows[0].cells))]
    depth = 1
    while not grid.in_memory and depth + 1 < len(rows) and _goes_on(rows, depth, counted):
        depth += 1
    name = None if grid.in_memory else _name_of_the_rows(rows, depth, remarks)
    names_columns = grid.separator == " " and _names_the_columns(rows, depth)
    if depth == 1 and not (name or header or names_columns):
        header, has_stub = _is_header(rows, counted, has_stub, remarks)
        if not header:
            return Headed(_columns(None, rows), rows, "", has_stub)

    names, axis = _names([row.cells for row in rows[:depth]], counted)
    if names_columns:
        names[0], axis = "", names[0]
    if name:
        remarks.note(f"line {rows[depth].line} was read as the name of the rows")
        names[0], axis = name, names[0]
        depth, has_stub = depth + 1, has_stub is not False
    return Headed(_columns(names, rows[depth:]), rows[depth:], axis or grid.column_axis, has_stub)


def _is_only_numbering(rows: list[Row], remarks: Remarks) -> bool:
    """R numbers the columns that have no names. Their labels, if any, are then the next row."""
    if len(rows) < 4 or [cell.text for cell in rows[0].cells[:2]] != ["", "[,1]"]:
        return False
    first, *rest = (row.cells for row in rows[1:])
    counted = [j for j in _with_counts(rows[2:]) if j]
    name, cells = first[0], [first[j] for j in counted]
    inner = [row[j] for row in rest for j in counted]
    evidence = weigh(name.text, [row[0].text for row in rest], cells, inner)
    said = remarks.options.header
    if said is None:
        tell(min(evidence, Evidence.SOME), "row", name.text, cells, remarks)
    return said is False or (bool(said) and evidence >= Evidence.SOME)


def _names_the_columns(rows: list[Row], depth: int) -> bool:
    """pandas prints that name over the rows' numbers, as in `smoker  died  0  1`."""
    corner, *names = rows[0].cells
    side = [row.cells[0] for row in rows[depth:]]
    return (
        len(names) > 2
        and are_labels([corner, names[0]])
        and not has_controls([names[0].text])
        and all(cell.is_count or is_total(cell.text) for cell in names[1:])
        and numbers_rows(side)
        and side[0].text == "0"
    )


def _columns(names: Sequence[str] | None, rows: list[Row]) -> list[Column]:
    columns = enumerate(zip(*(row.cells for row in rows), strict=True))
    return [Column(None if names is None else names[j], cells) for j, cells in columns]


def _with_counts(rows: list[Row]) -> list[int]:
    """The places of the columns that hold any count."""
    columns = enumerate(_columns(None, rows))
    return [j for j, column in columns if any(cell.is_count for cell in column.cells)]


def _goes_on(rows: list[Row], depth: int, counted: list[int]) -> bool:
    """Whether the row at `depth` is more of the header, and no row of faulty counts."""
    upper, lower = ([rows[i].cells[j] for j in counted] for i in (depth - 1, depth))
    unnamed = not rows[depth].cells[0].text and bool(rows[-1].cells[0].text)
    texts = [cell.text for cell in upper]
    spans = any(texts) and ("" in texts or len(set(texts)) < len(texts))
    if not any(cell.is_count for cell in lower) and any(cell.kind == "word" for cell in lower):
        numbers = rows[depth - 1].cells[0].text and any(cell.is_count for cell in upper)
        captions = all(is_caption(cell.text) for cell in lower)
        return (
            any(cell.is_count for cell in rows[-1].cells)
            and not numbers
            and (spans or unnamed or captions)
        )
    before_name = rows[depth + 1].width == 1 and any(cell.text for cell in lower)
    # A spreadsheet's pivot table has one name over its columns, and one over its rows.
    corner, *side = (row.cells[0].text for row in rows[depth:])
    is_pivot = _head_counts(lower) or (
        sum(map(bool, [rows[depth - 1].cells[0], *upper])) == 2 < len(side) + 1
        and bool(rows[depth - 1].cells[0])
        and names_variable(corner)
        and not is_peer(corner, side)
    )
    return spans and are_labels(upper) and (unnamed or before_name or is_pivot)


def _name_of_the_rows(rows: list[Row], depth: int, remarks: Remarks) -> str | None:
    """pandas puts it on a line of its own, which looks like an outcome with no counts."""
    if len(rows) < depth + 3 or rows[depth].width != 1 or rows[depth].cells[0].kind != "word":
        return None
    name = rows[depth].cells[0].text
    from_pandas = remarks.grid.separator == " " or (
        depth > 1 and not remarks.options.missing_as_zero
    )
    return name if from_pandas or names_variable(name) else None


def _is_header(
    rows: list[Row], counted: list[int], has_stub: bool | None, remarks: Remarks
) -> tuple[bool, bool | None]:
    """Whether the first row is a header, and what that shows of the first column."""
    first, side = rows[0].cells, [row.cells[0] for row in rows[1:]]
    corner, top = first[0], [first[j] for j in counted]
    if _head_counts(top) and (counted == [0] or not corner.is_count):
        return True, has_stub
    # pandas leaves the counts of the long form unnamed, or names them 0.
    if len(first) > 2 and first[-1].text in ("", "0") and are_labels(first[-3:-1]):
        below = {cell.text for row in rows[1:] for cell in row.cells}
        return all(cell.text not in below for cell in first[-3:-1]), has_stub
    if any(are_labels(column.cells) for column in _columns(None, rows)[1:]):
        return not corner.text and all(side), has_stub

    labelled = has_stub or (has_stub is None and _head_counts(side) and not corner.is_count)
    if len(first) > 2 and len(side) > 1 and not corner.is_count:
        if labelled and not corner.text:
            return True, has_stub
        if has_stub is None and not labelled:
            if not (could_be_labels(first[1:]) and could_be_labels(side)):
                what = f"is {quoted(corner.text)}" if corner.text else "is missing"
                raise InputError(
                    f"row 1, column 1 {what}, not a count. If the first row and the first column "
                    "hold labels, give --header --row-labels; for a missing count, give "
                    "--no-header --missing-as-zero"
                )
            remarks.note("the numbers in the first row and the first column were read as labels")
            return True, True

    skip = int(bool(labelled))
    name = corner.text if labelled else None
    inner = [cell for row in rows[1:] for cell in row.cells[skip:]]
    evidence = weigh(name, [cell.text for cell in side], first[skip:], inner)
    if not labelled and len(side) > 1 and corner.text == "0" and numbers_rows(first):
        evidence = Evidence.SOME  # pandas names the columns so
    tell(evidence, "row", name, first[skip:], remarks)
    return False, has_stub


def _head_counts(cells: Sequence[Cell]) -> bool:
    """Words throughout, or with a word for totals, which is never in a count's place."""
    return are_labels(cells) or any(cell.kind == "word" and is_total(cell.text) for cell in cells)


def _names(header: list[list[Cell]], counted: list[int]) -> tuple[list[str], str]:
    """One name for each column, and the variable that an upper row names."""
    for cell in (cell for cells in header for cell in cells if cell.kind == "fault"):
        raise InputError(cell.text)
    *uppers, names = ([cell.text for cell in cells] for cells in header)
    axis = ""
    for upper in reversed(uppers):
        below = [names[j] for j in counted if names[j]]
        if len(set(below)) == len(below) and not all(map(is_caption, below)):
            spanning = {upper[j] for j in counted if names[j] and upper[j]}
            axis = spanning.pop() if len(spanning) == 1 else axis
            names = [name or upper[j] * (j in counted) for j, name in enumerate(names)]
            continue
        above = ""
        for j in counted:
            above = upper[j] or above  # a merged cell holds its text once
            names[j] = " / ".join(filter(None, (above, names[j])))
    return names, axis
