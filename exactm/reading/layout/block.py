"""The table among titles, footers and empty margins."""

from itertools import groupby, pairwise, takewhile

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.grid import (
    DRESSED,
    EMPTY,
    MAX_GRID,
    TOO_MANY_CELLS,
    Grid,
    Row,
    cell_of,
    has_two_numbers,
)
from exactm.reading.layout.evidence import are_consecutive, numbers_rows
from exactm.reading.messages import Remarks
from exactm.reading.vocabulary import is_peer

_MOST_NOTES = 3
_IF_NO_DATA = ". If it is a header, give --header; if it is a title, put an empty line under it"


def find_block(grid: Grid, remarks: Remarks) -> list[Row]:
    """The table's rows, all of one length, with its header among them."""
    rows = _with_dressed_cells_settled(_rows(grid))
    if not any(row.filled for row in rows):
        raise InputError("the table is empty")
    if grid.in_memory:
        return _rectangular(rows, max(rows, key=lambda row: len(row.cells)), False)
    printed = grid.separator == " "
    end = len(rows)
    for i in reversed(range(1, len(rows))):
        if not _is_prose(rows[i], printed):
            break
        if rows[i].after_gap:
            end = i
    start = _start(rows[:end], printed)
    _note(rows[:start], "above", remarks)
    _note(rows[end:], "below", remarks)
    margin = min(row.cells.index(row.filled[0]) for row in rows[start:end])
    block = [row._replace(cells=row.cells[margin:]) for row in rows[start:end]]
    widest = max(block, key=lambda row: row.width)
    for row in block[1:] if printed else ():
        if row.width == 1 and _is_words(row):  # pandas prints the name of the rows so
            row.cells.extend([EMPTY] * widest.width)
    if len(block) > 1 and block[0].width == widest.width - 1 and _lacks_corner(block, remarks):
        block[0] = block[0]._replace(cells=[EMPTY, *block[0].cells])
    return _rectangular(block, widest._replace(cells=widest.cells[: widest.width]), True)


def doubt_stacking(body: list[Row], kept: list[bool], remarks: Remarks) -> None:
    """An empty line may part two tables. One between every two rows is only spacing."""
    starts = [0, *(i for i, row in enumerate(body) if i and row.after_gap), len(body)]
    runs = [start for start, end in pairwise(starts) if sum(kept[start:end]) > 1]
    if len(runs) > 1:
        remarks.doubt(
            f"an empty line before line {body[runs[1]].line} may part two tables",
            "they were read as one",
            "If they are two, give each its own file, or leave out each row of one with --ignore",
        )


def _rows(grid: Grid) -> list[Row]:
    rows, gap, size = [], False, 0
    for line, values in enumerate(grid.rows, 1):
        if values is None:
            continue
        if (size := size + len(values)) > MAX_GRID:
            raise TooLargeError(TOO_MANY_CELLS)
        row = Row(line, [cell_of(value, grid.typed) for value in values], gap)
        gap = not (grid.in_memory or row.filled)
        if not gap:
            rows.append(row)
    return rows


def _with_dressed_cells_settled(rows: list[Row]) -> list[Row]:
    """`2019/20` and `5%` are labels, unless such cells stand where only counts do."""
    wide = [row.filled for row in rows if len(row.filled) > 1]
    numeric = {
        kind
        for cells in wide[1:] or wide
        for kind, run in groupby(cell.kind for cell in [*cells, cells[-1]])
        if len(list(run)) > 1
    }
    words = set(DRESSED) - numeric
    return [
        row._replace(cells=[c._replace(kind="word") if c.kind in words else c for c in row.cells])
        for row in rows
    ]


def _start(rows: list[Row], printed: bool) -> int:
    width = next((row for row in reversed(rows) if row.width > 1), rows[-1]).width
    full = [i for i, row in enumerate(rows) if row.width == width]
    with_pairs = (i for i, row in enumerate(rows) if has_two_numbers(row.cells))
    with_one = (i for i in full if any(cell.is_numeric for cell in rows[i].cells))
    start = next(with_pairs, next(with_one, full[0]))

    # A row that may be faulty data belongs to the table, where its fault will be named.
    while start and not _is_words(rows[start - 1]):
        if rows[start - 1].width != width and rows[start].after_gap:
            break
        start -= 1
    if not start:
        return start

    header = rows[start - 1]
    fits = header.width in (width, width - 1)
    names_all = len(header.filled) > 1 or (header.width, len(rows[start].filled)) == (width, 2)
    if names_all and (fits or not (printed or rows[start].after_gap)):
        start -= 1
    touching = list(takewhile(lambda i: not rows[i + 1].after_gap, reversed(range(start))))
    if printed and not fits and width > 2:
        # Words that touch the table but do not fit it may still be its header, which would show
        # that a column holds labels or totals. So they stay in, to be refused.
        spaced = [i for i in touching if " " in _text(rows[i])]
        return min(spaced, key=lambda i: rows[i].width == 1, default=start)
    # Labels further up are more of the header, or else what stands below them is faulty data.
    margin = min(row.cells.index(row.filled[0]) for row in rows[start:])
    for i in touching:
        over_counts = len(rows[i].cells) >= width and rows[i].width > margin + 1
        if printed:
            over_counts = over_counts and EMPTY in rows[i].cells
        if over_counts and (len(rows[i].filled) > 1 or _is_words(rows[start])):
            start = i
    return start


def _text(row: Row) -> str:
    return " ".join(cell.text for cell in row.filled)


def _is_words(row: Row) -> bool:
    return all(cell.kind == "word" for cell in row.filled)


def _is_prose(row: Row, printed: bool) -> bool:
    """In printed text every word may be a cell, so that prose may have any number of cells."""
    alone = len(row.filled) == 1 or (printed and not has_two_numbers(row.cells))
    return row.filled[0].kind == "word" and alone


def _note(rows: list[Row], where: str, remarks: Remarks) -> None:
    remarks.captions += map(_text, rows)
    if len(rows) > _MOST_NOTES:
        remarks.note(f"lines {rows[0].line} to {rows[-1].line}, {where} the table, were left out")
        return
    for row in rows:
        remarks.note(f"line {row.line} ({quoted(_text(row))}), {where} the table, was left out")


def _lacks_corner(block: list[Row], remarks: Remarks) -> bool:
    """R's `write.table` and printed tables put nothing over the row labels."""
    first, side = block[0], [row.cells[0] for row in block[1:]]
    said = remarks.options.header, remarks.options.row_labels
    if False in said or not first.cells[0].text:
        return False
    # An empty last cell heads a column with no name, unless a spreadsheet padded a short header.
    if len(first.cells) > first.width:
        name, *others = (cell.text for cell in first.filled)
        shifted = _is_words(first) and (is_peer(name, others) or numbers_rows(side))
        if not shifted or remarks.grid.separator == " ":
            return False
    named = first.cells[0].kind == "word"
    if named and any(cell.is_count for cell in first.filled):
        return bool(said[0])  # more likely a row of counts that is one short
    unnumbered = not any(cell.is_count for cell in side)
    return True in said or unnumbered or (named and are_consecutive(side))


def _rectangular(rows: list[Row], widest: Row, in_file: bool) -> list[Row]:
    width, line = len(widest.cells), "line" if in_file else "row"
    for row in rows:
        if len(row.cells) < width:
            raise InputError(
                f"the rows are ragged: {line} {row.line} has {len(row.cells)} cells and {line} "
                f"{widest.line} has {width}{_IF_NO_DATA * (in_file and row is rows[0])}"
            )
    return [row._replace(cells=row.cells[:width]) for row in rows]
