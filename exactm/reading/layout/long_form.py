"""The long form, as R's `count` makes it: an outcome, a group and a count on each row."""

import re

from exactm.reading.cells import InputCell, cell_of, count_off
from exactm.reading.layout.forms import InputColumn, LongLayout
from exactm.reading.layout.row_labels import has_row_numbers
from exactm.reading.options import ReadingOptions
from exactm.reading.vocabulary import is_peer, is_total, names_counts

_PAIR = r"\(('.*'|[^',]+), ('.*'|[^',]+)\)|([^/]+) / ([^/]+)"


def long_layout(columns: list[InputColumn], options: ReadingOptions) -> LongLayout | None:
    """The layout, if the columns are an outcome, a group and a count, in any order."""
    has_four_names = len(columns) == 4 and columns[0].name is not None
    if has_four_names and (has_row_numbers(columns) or count_off(columns[0].cells)):
        columns = columns[1:]
    if len(columns) == 2 and all(cell.kind == "number" for cell in columns[1].cells):
        columns = [*_levels(columns[0]), columns[1]]
    if len(columns) != 3:
        return None
    counts = max(
        reversed(columns), key=lambda c: (not c.holds_labels, names_counts(c.name, surely=True))
    )
    outer, second = (column for column in columns if column is not counts)
    first = outer.filled_down()
    if counts.holds_labels or not _hold_labels(first, second, counts, options):
        return None
    has_empty_labels = not all(cell.text for cell in outer.cells)
    has_grand_total = _ends_in_grand_total(outer, second)
    if has_grand_total:
        has_empty_labels = not all(cell.text for cell in outer.cells[:-1])
    if (first.name or "").lower() == "group" or (second.name or "").lower() == "outcome":
        first, second = second, first
    return LongLayout(first, second, counts, has_empty_labels, has_grand_total)


def _ends_in_grand_total(first: InputColumn, second: InputColumn) -> bool:
    """Whether the last row is like `Total, -, 75`, and not the corner of two margins."""
    last = {first.cells[-1].text, second.cells[-1].text} - {"", "-"}
    has_margins = any(is_total(cell.text) for cell in (*first.cells[:-1], *second.cells[:-1]))
    is_corner = has_margins and second.cells[-1].text not in ("", "-")
    return bool(last) and all(map(is_total, last)) and not is_corner


def _levels(column: InputColumn) -> list[InputColumn]:
    """Two columns, if each label is a pair, as pandas writes an index of two levels."""
    found = [re.fullmatch(_PAIR, cell.text) for cell in column.cells]
    pairs = [[text.strip("'") for text in each.groups() if text] for each in found if each]
    if len(pairs) < len(found):
        return [column]
    return [InputColumn("", [InputCell(pair[k], "word") for pair in pairs]) for k in (0, 1)]


def _hold_labels(
    first: InputColumn, second: InputColumn, counts: InputColumn, options: ReadingOptions
) -> bool:
    """Two columns of words must be labels. Numbers are labels if they repeat as labels do.

    >>> _hold_labels(*columns("y,dose,cases; 0,5,41; 0,10,15; 1,5,8; 1,10,11"), ReadingOptions())
    True
    """
    if first.holds_labels and second.holds_labels:
        return True
    if options.row_labels is not None or options.trials:
        return False
    rows = len(counts.cells)
    outcomes, groups = ({cell.text for cell in column.cells} for column in (first, second))
    pairs = {(i.text, j.text) for i, j in zip(first.cells, second.cells, strict=True)}
    has_worded_name = cell_of(first.name or "").kind == "word"
    counts_are_named = has_worded_name and (names_counts(counts.name) or counts.name == "")
    if second.holds_labels and (counts_are_named or len(groups) < rows):
        return True
    if max(len(outcomes), len(groups)) == rows:
        return False
    if counts_are_named:
        return True
    if first.name and is_peer(first.name, [second.name or "", counts.name or ""]):
        return False
    has_each_pair_once = len(outcomes) * len(groups) == len(pairs) == rows
    return has_each_pair_once and (has_worded_name or first.holds_labels)
