"""A cell for each pair of labels, as the long form and rows for subjects give them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.cells import InputCell, cell_of, spelling
from exactm.reading.counts.labelled_cells import LabelledCells, labelled
from exactm.reading.counts.numbers import CountReader
from exactm.reading.grid import InputGrid
from exactm.reading.layout.evidence import subjects_advice
from exactm.reading.layout.forms import LongLayout, SubjectLayout
from exactm.reading.messages import Refusal, listed
from exactm.reading.options import ReadingOptions
from exactm.tables.counts import MAX_CELLS

UNLISTED = cell_of(0)
"""The very cell that each pair gets which no row names."""

_BATCH = 50_000
_LabelPair = tuple[str, str]


class SubjectRows(NamedTuple):
    """What the counts of subjects no longer show of their rows."""

    first: _LabelPair
    hidden: int


class _Categories:
    """The outcomes and the groups so far. Those that a column declares come first."""

    def __init__(self, names: Sequence[str], grid: InputGrid) -> None:
        self.names = names[0], names[1]
        self.declared = [grid.levels.get(name, ()) for name in self.names]
        self.labels = [
            {spelling(text := cell_of(level).text): text for level in levels}
            for levels in self.declared
        ]

    def pair(self, outcome: str, group: str) -> _LabelPair:
        """These labels, each as it was first spelt."""
        outcomes, groups = self.labels
        outcome = outcomes.setdefault(spelling(outcome), outcome)
        group = groups.setdefault(spelling(group), group)
        if len(outcomes) * len(groups) > MAX_CELLS:
            raise TooLargeError(
                f"a table may have {MAX_CELLS:,} cells, and the values of {listed(self.names)} "
                "make more"
            )
        return outcome, group

    def sort(self) -> None:
        """Order the labels as R and pandas do, so that the order of subjects does not matter."""
        for axis, labels in enumerate(self.labels):
            if not self.declared[axis]:
                are_numbers = all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", key) for key in labels)
                keys = sorted(labels, key=float) if are_numbers else sorted(labels)
                self.labels[axis] = {key: labels[key] for key in keys}

    def crossed(self, cells: Mapping[_LabelPair, InputCell]) -> LabelledCells[InputCell]:
        """The table of these cells."""
        outcomes, groups = (list(labels.values()) for labels in self.labels)
        rows = [[cells.get((i, j), UNLISTED) for j in groups] for i in outcomes]
        return labelled(outcomes, groups, rows, self.names)


def cross_long_form(
    layout: LongLayout, grid: InputGrid, options: ReadingOptions
) -> tuple[LabelledCells[InputCell], list[str]]:
    """The cells, and notes."""
    notes = [f"column {quoted(name)} was left out, as asked" for name in layout.left_out]
    rows = list(zip(layout.outcomes.texts, layout.groups.texts, layout.counts.cells, strict=True))
    if layout.has_grand_total:
        reader = CountReader(layout.counts.cells, grid, options)
        *each, stated = (reader.read(row[2], f"count {k}") for k, row in enumerate(rows, 1))
        if stated != sum(each):
            raise InputError(
                f"the totals do not add up: the last row says {stated}, and the counts sum to "
                f"{sum(each)}"
            )
        notes.append("the last row holds the total: checked and left out")
        rows.pop()
    names = layout.outcomes.name or "", layout.groups.name or ""
    categories = _Categories(names, grid)
    cells: dict[_LabelPair, InputCell] = {}
    for outcome, group, count in rows:
        if (pair := categories.pair(outcome, group)) in cells:
            finding = f"the pair {listed(pair)} stands more than once"
            raise Refusal(finding, subjects_advice([layout.counts]))
        cells[pair] = count
    first = quoted(names[0]) if names[0] else "the first labels"
    second = quoted(names[1]) if names[1] else "the second labels"
    notes.append(f"the long form was read with rows from {first} and columns from {second}")
    if layout.has_empty_labels and grid.omits_repeats:
        notes.append("an empty label was read as the one above it")
    return categories.crossed(cells), notes


def cross_subjects(
    layout: SubjectLayout, grid: InputGrid, options: ReadingOptions
) -> tuple[LabelledCells[InputCell], list[str], SubjectRows]:
    """The cells, notes, and what the checks need to know of the rows. They pass through once."""
    names, categories = options.columns, _Categories(options.columns, grid)
    weights: Counter[tuple[_LabelPair, InputCell | None]] = Counter()
    missing: Counter[str] = Counter()
    hidden = 0
    for cells, times in _distinct_rows(layout, grid):
        outcome, group, *_ = (cell.as_label() for cell in cells)
        if all(cell.hidden for cell in cells):
            hidden += times
        needed = cells[:2] if options.missing_as_zero else cells
        if absent := [cell.text for cell in needed if _is_missing(cell)]:
            missing[absent[0]] += times
        else:
            weights[categories.pair(outcome, group), cells[2] if cells[2:] else None] += times
    if not weights:
        raise InputError(f"no row has a value in each of {listed(names)}")

    # Only all the counts together show what a comma in one of them means.
    reader = CountReader([count for _, count in weights if count is not None], grid, options)
    totals: Counter[_LabelPair] = Counter()
    for (pair, count), times in weights.items():
        each = 1 if count is None else reader.read(count, f"{quoted(names[2])} of {listed(pair)}")
        totals[pair] += times * each
    if len(names) == 2:
        categories.sort()
    notes = [
        *reader.notes,
        f"{weights.total():,} rows were counted, with outcomes from {quoted(names[0])} and groups "
        f"from {quoted(names[1])}",
    ]
    if missing.total() == 1:
        notes.append(f"1 row with a missing value was left out ({listed(missing)})")
    elif missing:
        rows = f"{missing.total():,} rows"
        notes.append(f"{rows} with a missing value were left out ({listed(missing)})")
    table = categories.crossed({pair: cell_of(total) for pair, total in totals.items()})
    return table, notes, SubjectRows(next(iter(totals)), hidden)


def _is_missing(cell: InputCell) -> bool:
    return cell.kind in ("empty", "missing") and cell.text not in ("-", "–", "—")  # as in + and -


def _distinct_rows(layout: SubjectLayout, grid: InputGrid) -> Iterator[tuple[list[InputCell], int]]:
    """The named cells of each row, and how many rows of its batch have the same."""
    values = _named_values(layout, grid)
    try:
        while batch := Counter(islice(values, _BATCH)):
            for row, times in batch.items():
                yield list(map(grid.to_cell, row)), times
    except TypeError as error:
        raise InputError(f"a label must be a word or a number ({error})") from None


def _named_values(layout: SubjectLayout, grid: InputGrid) -> Iterator[Sequence[Any]]:
    pick, width = itemgetter(*layout.positions), len(layout.header)
    for line, row in layout.rows:
        if not row:
            continue
        if len(row) != width and (len(row) < width or _has_text(row[width:], grid)):
            raise InputError(
                f"the rows are ragged: line {line} has {len(row)} cells and the header has {width}"
            )
        yield pick(row)


def _has_text(values: Sequence[Any], grid: InputGrid) -> bool:
    return any(grid.to_cell(value).text for value in values)
