"""Counts in columns, as R, pandas and Stata print them. Labels may hold spaces and numbers."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from exactm.errors import InputError
from exactm.reading.cells import InputCell, are_words, has_two_numbers
from exactm.reading.grid import InputGrid, first_counts, width_of
from exactm.reading.messages import MARK_THE_CELLS
from exactm.reading.sources.aligned import (
    CellsByLine,
    PrintedWord,
    WordsByLine,
    flush_left,
    flush_right,
    holds_two_counts,
    join,
    words_of,
)
from exactm.reading.vocabulary import is_measure


def printed_grid(texts: Sequence[str | None]) -> InputGrid:
    """Columns are found by their places under a header, and failing that by the gaps."""
    lines = words_of(texts)
    placed = flush_right(lines) or flush_left(lines)
    rows, axis = placed or (_without_prose(_by_gaps(lines), lines), "")
    prose = {i: [join(line)] if line else [] for i, line in lines.items()}
    has_labels = True if axis else None
    return InputGrid(
        [rows.get(i, prose.get(i)) for i in range(len(texts))],
        header=has_labels,
        row_labels=has_labels,
        column_axis=axis,
        omits_repeats=True,
        unsure_edges=not placed,
    )


def ruled_grid(lines: list[str | None]) -> InputGrid:
    """Stata and SAS draw bars between some columns only, and wrap names above the header."""
    ruled = [i for i, line in enumerate(lines) if line is None and any(lines[:i])]
    axis = ""
    for i in range(ruled[0] - 1 if ruled else 0):
        _, bar, name = (lines[i] or "").partition("|")
        if bar:
            lines[i], axis = "", name.strip()
    grid = printed_grid([line.replace("|", " ") if line else line for line in lines])
    return grid._replace(
        header=True, row_labels=True, column_axis=axis, decimal_marks=".", unsure_edges=False
    )


def _by_gaps(lines: WordsByLine) -> CellsByLine:
    """Try single spaces and wider gaps as the separator, and see which makes a rectangle."""
    narrow, wide = _narrow(lines), {i: _wide(line) for i, line in lines.items()}
    narrow_fit, wide_fit = _fit(narrow), _fit(wide)
    if not wide_fit or any(holds_two_counts(cell) for row in wide.values() for cell in row):
        return narrow
    if narrow_fit[:2] == wide_fit[:2] and narrow_fit != wide_fit:
        raise InputError(
            f"it is unclear where the labels end and each count begins; {MARK_THE_CELLS}"
        )
    return narrow if narrow_fit[:2] > wide_fit[:2] else wide


def _fit(rows: CellsByLine) -> tuple[int, ...]:
    """Whether a header fits, and how many rows and columns of counts there are, if a rectangle."""
    counted = [i for i, row in rows.items() if has_two_numbers(row[-2:])]
    if len(counted) < 2:
        return ()
    first, last = counted[0], rows[counted[-1]]
    lengths = {len(row) for i, row in rows.items() if first < i <= counted[-1] and len(row) > 1}
    if len(lengths) > 1 or len(last) - len(rows[first]) not in (0, 1):
        return ()
    above = takewhile(bool, (rows[i] for i in reversed(rows) if i < first))
    header = next((row for row in above if len(row) > 1 and not row[-1].is_numeric), [])
    has_header = bool(header) and len(last) - len(header) in (0, 1)
    return has_header, len(counted), sum(cell.is_numeric for cell in last)


def _wide(line: list[PrintedWord]) -> list[InputCell]:
    starts = [k for k, word in enumerate(line) if not k or word.start - line[k - 1].end > 1]
    return [join(line[start:end]) for start, end in pairwise([*starts, len(line)])]


def _narrow(lines: WordsByLine) -> CellsByLine:
    """The words before a row's counts are one label. If that repeats, a number belongs to it."""
    rows = {i: [word.cell for word in line] for i, line in lines.items()}
    for i, row in rows.items():
        is_in_pairs = len(row) > 3 and len(row) % 2 == 0
        if is_in_pairs and len({*row[::2]}) == 1 and row[0].kind == "word":  # Arm 1 Arm 2
            rows[i] = [join(lines[i][k : k + 2]) for k in range(0, len(row), 2)]
    lengths = {i: length for i, row in rows.items() if (length := _label_length(row))}
    is_repeated = (
        len({tuple(rows[i][:length]) for i, length in lengths.items()}) == 1 < len(lengths)
    )
    if is_repeated and all(len(rows[i]) - length > 2 for i, length in lengths.items()):
        lengths = {i: length + 1 for i, length in lengths.items()}
    for i, length in lengths.items():
        rows[i][:length] = [join(lines[i][:length])]
    return rows


def _label_length(row: list[InputCell]) -> int:
    """How many cells stand before the counts, if there are two counts or more."""
    words = [k + 1 for k, cell in enumerate(row) if cell.kind == "word"]
    length = max(words, default=0)
    if len(row) - length < 2 or any(cell.quoted for cell in row[:length]):
        return 0
    # A row's number before its label is no part of it; a number before its unit is.
    is_label = words[:1] == [1] or (length == 2 and is_measure(row[1].text))
    return length if is_label else 0


def _without_prose(rows: CellsByLine, lines: WordsByLine) -> CellsByLine:
    """Leave out titles and footers, which gaps part into words too."""
    filled = [i for i, row in rows.items() if row]
    if not filled:
        return rows
    prose: list[int] = []
    for k in reversed(range(1, len(filled))):
        if rows[filled[k]][0].kind != "word" or has_two_numbers(rows[filled[k]]):
            break
        if rows.get(filled[k] - 1) == []:
            prose = filled[k:]
    first, width = first_counts([rows[i] for i in filled[: len(filled) - len(prose)]])
    above = filled[:first]
    while above:
        row, touches = rows[above[-1]], rows.get(above[-1] + 1) != []
        fits = width_of(row) > 1 and width - len(row) in (0, 1)
        # Words that touch the table but do not fit it may still be its header, which would show
        # that a column holds labels or totals. So they stay apart, and are refused as ragged.
        may_belong = touches and (width > 2 or not are_words(row))
        if not (fits or may_belong):
            break
        i = above.pop()
        if len(row) == 1 and not rows.get(i - 1):
            rows[i] = [word.cell for word in lines[i]]
        if fits and are_words(row):
            break
    return {i: rows[i] for i in rows.keys() - {*above, *prose}}
