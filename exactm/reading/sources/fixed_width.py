"""Text in columns, as R, pandas and Stata print it. Labels may hold spaces and numbers."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from exactm.errors import InputError
from exactm.reading.grid import MARK_THE_CELLS, Cell, Grid, has_two_numbers
from exactm.reading.options import Options
from exactm.reading.sources.aligned import by_header, by_place
from exactm.reading.sources.words import Lines, Rows, Word, holds_two_counts, join, words_of
from exactm.reading.vocabulary import is_measure


def printed_grid(texts: Sequence[str | None], options: Options) -> Grid:
    """Columns are found by their places under a header, and failing that by the gaps."""
    lines = words_of(texts)
    placed = by_place(lines) or by_header(lines)
    rows, axis = placed or (_by_gaps(lines, options), "")
    known, cells = bool(axis) or None, [rows.get(i) for i in range(len(texts))]
    return Grid(cells, known, known, axis, separator=" ", unaligned=not placed)


def ruled_grid(lines: list[str | None], options: Options) -> Grid:
    """Stata and SAS draw bars between some columns only, and wrap names above the header."""
    header, axis = lines.index(None) - 1 if None in lines else 0, ""
    for i in range(header):
        _, bar, name = (lines[i] or "").partition("|")
        if bar:
            lines[i], axis = "", name.strip()
    grid = printed_grid([line and line.replace("|", " ") for line in lines], options)
    return grid._replace(
        header=True, row_labels=True, column_axis=axis, decimal_marks=".", unaligned=False
    )


def _by_gaps(lines: Lines, options: Options) -> Rows:
    """Try single spaces and wider gaps as the separator, and see which makes a rectangle."""
    narrow = _narrow(lines, bool(options.columns))
    wide = {i: _wide(line) for i, line in lines.items()}
    narrow_fit, wide_fit = _fit(narrow), _fit(wide)
    if not wide_fit or any(holds_two_counts(cell) for row in wide.values() for cell in row):
        return narrow
    if narrow_fit and narrow_fit[:2] == wide_fit[:2] and narrow_fit != wide_fit:
        raise InputError(
            f"it is unclear where the labels end and each count begins; {MARK_THE_CELLS}"
        )
    return narrow if narrow_fit[:2] > wide_fit[:2] else wide


def _fit(rows: Rows) -> tuple[int, ...]:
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


def _wide(line: list[Word]) -> list[Cell]:
    starts = [k for k, word in enumerate(line) if not k or word.start - line[k - 1].end > 1]
    return [join(line[start:end]) for start, end in pairwise([*starts, len(line)])]


def _narrow(lines: Lines, as_they_are: bool) -> Rows:
    """The words before a row's counts are one label. If that repeats, a number belongs to it."""
    rows = {i: [word.cell for word in line] for i, line in lines.items()}
    for i, row in rows.items():
        repeats = len(row) > 3 and len(row) % 2 == 0 and len({*row[::2]}) == 1
        if repeats and row[0].kind == "word" and not as_they_are:  # Arm 1 Arm 2
            rows[i] = [join(lines[i][k : k + 2]) for k in range(0, len(row), 2)]
    lengths = {i: n for i, row in rows.items() if not as_they_are and (n := _label_length(row))}
    labels = {tuple(rows[i][:length]) for i, length in lengths.items()}
    numbered = len(labels) == 1 < len(lengths) and all(
        len(rows[i]) - n > 2 for i, n in lengths.items()
    )
    for i, length in lengths.items():
        rows[i][: length + numbered] = [join(lines[i][: length + numbered])]
    return rows


def _label_length(row: list[Cell]) -> int:
    """How many cells stand before the counts, if there are two counts or more."""
    words = [k + 1 for k, cell in enumerate(row) if cell.kind == "word"]
    length = max(words, default=0)
    # A row's number before its label is no part of it; a number before its unit is.
    is_label = words[:1] == [1] or (length == 2 and is_measure(row[1].text))
    return length * (is_label and len(row) - length > 1 and not any(c.quoted for c in row[:length]))
