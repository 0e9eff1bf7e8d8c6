"""Rows for subjects, counted by the columns that the user names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.counts.labelled_cells import Crossed
from exactm.reading.counts.numbers import Numbers
from exactm.reading.counts.pairs import Tally
from exactm.reading.grid import (
    MAX_SUBJECTS,
    TOO_MANY_SUBJECTS,
    Cell,
    Grid,
    cell_of,
    spelling,
)
from exactm.reading.messages import Remarks, listed
from exactm.reading.vocabulary import is_absence, is_total, names_counts

_TITLE_LINES = 50
_BATCH = 50_000


def count_rows(grid: Grid, remarks: Remarks) -> Crossed:
    """The table of the columns that the options name. The rows pass through once."""
    names = remarks.options.columns
    tally, records = Tally(names, remarks), _records(grid, remarks)
    totals: Counter[tuple[str, str]] = Counter()
    rows = hidden = 0
    missing: Counter[str] = Counter()
    while batch := _distinct(islice(records, _BATCH), grid.typed):
        numbers = Numbers([cells[-1] for cells, _ in batch if len(cells) > 2], remarks)
        for cells, times in batch:
            rows += times
            hidden += times * all(cell.hidden for cell in cells)
            for cell in (cell for cell in cells if cell.kind == "fault"):
                raise InputError(cell.text)
            labels = cells[:2] if remarks.options.missing_as_zero else cells
            if absent := [cell.text for cell in labels if _is_missing(cell)]:
                missing[absent[0]] += times
                continue
            place = f"{quoted(names[-1])} of {listed(cell.text for cell in cells[:2])}"
            each = numbers.read(cells[2], place) if len(cells) > 2 else 1
            totals[tally.pair(cells[0].text, cells[1].text)] += times * each
    if not totals:
        raise InputError(f"no row has a value in each of {listed(names)}")
    remarks.note(
        f"{rows - missing.total():,} rows were counted, with outcomes from {quoted(names[0])} and "
        f"groups from {quoted(names[1])}"
    )
    if missing:
        were = (
            "row with a missing value was"
            if missing.total() == 1
            else "rows with a missing value were"
        )
        remarks.note(f"{missing.total():,} {were} left out ({listed(missing)})")
    if hidden:
        remarks.doubt(
            f"{hidden:,} of the rows are hidden",
            "they were counted",
            "If they are not meant, delete them",
        )
    if len(names) == 2:
        tally.sort()
        tally.doubt_slips(totals)
        tally.doubt_second_header(totals)
        for label in chain.from_iterable(levels.values() for levels in tally.levels):
            if (is_absence(label) or is_total(label)) and not remarks.ignores(label):
                remarks.doubt(
                    f"the label {quoted(label)} may mark totals or missing values",
                    "its rows were counted as subjects",
                    "If they are none, leave them out with --ignore",
                )
    tally.cells = {pair: cell_of(total) for pair, total in totals.items()}
    return tally.crossed()


def _is_missing(cell: Cell) -> bool:
    return cell.kind in ("empty", "missing") and cell.text not in ("-", "–", "—")  # as in + and -


def _distinct(records: Iterable[Sequence[Any]], typed: bool) -> list[tuple[list[Cell], int]]:
    try:
        counted = Counter(records)
    except TypeError as error:
        raise InputError(f"a label must be a word or a number ({error})") from None
    return [([cell_of(value, typed) for value in values], n) for values, n in counted.items()]


def _records(grid: Grid, remarks: Remarks) -> Iterator[Sequence[Any]]:
    """The values of the named columns, from each row under the header."""
    rows = (
        (line, row) for line, row in enumerate(grid.rows, 1) if row and (grid.typed or any(row))
    )
    wanted = list(map(spelling, remarks.options.columns))
    top = (
        [spelling(cell_of(value).text) for value in row] for _, row in islice(rows, _TITLE_LINES)
    )
    header: list[str] = []
    for texts in top:
        header = max(
            header, texts, key=lambda row: (len({*wanted} & {*row}), len({*row} - {""}) > 1)
        )
        if set(wanted) <= set(header):
            break
    for name in wanted:
        if header.count(name) != 1:
            raise InputError(
                f"there is {'more than one' if name in header else 'no'} column {quoted(name)}; "
                f"the columns are {listed(filter(None, header), 50)}"
            )
    for name in header if len(wanted) == 2 else ():
        if (
            (names_counts(name, surely=True) or name == "n")
            and name not in wanted
            and not remarks.ignores(name)
        ):
            remarks.doubt(
                f"column {quoted(name)} may hold counts",
                "each row was counted as one subject",
                f"If it does, give --count-column {name}; if not, --ignore {name}",
            )
    first = list(islice(rows, 1))
    if first and len(first[0][1]) == len(header) + 1 and first[0][1][-1]:
        header.insert(0, "")  # R's `write.table` puts nothing over the rows' numbers
    pick, width = itemgetter(*map(header.index, wanted)), len(header)
    for line, row in chain(first, rows):
        if line > MAX_SUBJECTS + _TITLE_LINES:
            raise TooLargeError(TOO_MANY_SUBJECTS)
        if len(row) < width or any(row[width:]):
            raise InputError(
                f"the rows are ragged: line {line} has {len(row)} cells and the header has {width}"
            )
        yield pick(row)
