"""The long form, as R's `count` makes it: an outcome, a group and a count on each row."""

import re
from itertools import product

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.counts.labelled_cells import Crossed
from exactm.reading.counts.numbers import Numbers
from exactm.reading.counts.pairs import Tally
from exactm.reading.grid import (
    IF_SUBJECTS,
    NAME_THE_COLUMNS,
    Cell,
    Column,
    cell_of,
)
from exactm.reading.layout.evidence import numbers_rows
from exactm.reading.layout.row_labels import filled_down, has_row_numbers
from exactm.reading.messages import Remarks, listed
from exactm.reading.vocabulary import (
    hints_at_percentages,
    is_peer,
    is_total,
    names_counts,
    names_variable,
)

_MOST_PAIRS = 6
_PAIR = r"\(('.*'|[^',]+), ('.*'|[^',]+)\)|([^/]+) / ([^/]+)"


def widen(columns: list[Column], remarks: Remarks) -> Crossed | None:
    """The table, if the columns are an outcome, a group and a count."""
    if len(columns) == 4 and columns[0].name is not None:
        columns = columns[has_row_numbers(columns) or numbers_rows(columns[0].cells) :]
    if len(columns) == 2 and all(cell.kind == "number" for cell in columns[1].cells):
        columns = [*_levels(columns[0]), columns[1]]
    if len(columns) != 3:
        return None
    counts = max(
        reversed(columns), key=lambda c: (not c.holds_labels, names_counts(c.name, surely=True))
    )
    first, second = (column for column in columns if column is not counts)
    if counts.holds_labels or not _is_long(filled_down(first), second, counts, remarks):
        return None
    first, second, counts = _without_grand_total([first, second, counts], remarks)
    sparse = not all(cell.text for cell in first.cells)
    first = filled_down(first)
    if (first.name or "").lower() == "group" or (second.name or "").lower() == "outcome":
        first, second = second, first

    tally = Tally([first.name or "", second.name or ""], remarks)
    for outcome, group, count in zip(first.cells, second.cells, counts.cells, strict=True):
        for cell in (cell for cell in (outcome, group) if cell.kind == "fault"):
            raise InputError(cell.text)
        if (pair := tally.pair(outcome.text, group.text)) in tally.cells:
            raise InputError(
                f"the pair {listed((outcome.text, group.text))} stands more than once. "
                f"{IF_SUBJECTS}; to add up counts, give --count-column NAME too"
            )
        tally.cells[pair] = count
    sources = [
        quoted(c.name) if c.name else f"the {n} labels"
        for c, n in ((first, "first"), (second, "second"))
    ]
    remarks.note(
        f"the long form was read with rows from {sources[0]} and columns from {sources[1]}"
    )
    if sparse and remarks.grid.separator in (",", ";"):
        remarks.doubt(
            "a label is empty",
            "it was read as the one above it",
            f"To leave out its row as missing, give {NAME_THE_COLUMNS}",
        )
    elif sparse:
        remarks.note("an empty label was read as the one above it")
    if hints_at_percentages(counts.name or ""):
        remarks.doubt(
            f"column {quoted(counts.name or '')} looks like percentages",
            "it was read as counts",
            "If it holds percentages, give the counts instead",
        )
    elif names_variable(counts.name or "") and not names_counts(counts.name):
        remarks.doubt(
            f"column {quoted(counts.name or '')} may hold no counts",
            "it was read as counts",
            IF_SUBJECTS,
        )
    outcomes, groups = tally.levels
    absent = [
        (outcomes[i], groups[j]) for i, j in product(outcomes, groups) if (i, j) not in tally.cells
    ]
    if absent and not remarks.options.missing_as_zero:
        pairs = ", ".join(f"({listed(pair)})" for pair in absent[:_MOST_PAIRS])
        more = f" and {len(absent) - _MOST_PAIRS:,} more" * (len(absent) > _MOST_PAIRS)
        remarks.doubt(
            f"no row gives the count of {pairs}{more}",
            "it was read as 0",
            "If a label is mistyped, correct it; if 0 is right, give --missing-as-zero",
        )
    return tally.crossed()


def _levels(column: Column) -> list[Column]:
    """Two columns, if each label is a pair, as pandas writes an index of two levels."""
    found = [re.fullmatch(_PAIR, cell.text) for cell in column.cells]
    pairs = [[text for text in each.groups() if text] for each in found if each]
    if len(pairs) < len(found):
        return [column]
    return [Column("", [Cell(pair[k].strip("'"), "word") for pair in pairs]) for k in (0, 1)]


def _without_grand_total(columns: list[Column], remarks: Remarks) -> list[Column]:
    """A last row such as `Total, -, 75` is checked and left out."""
    first, second, counts = (column.cells for column in columns)
    last = {first[-1].text, second[-1].text} - {"", "-"}
    if not (last and all(map(is_total, last))):
        return columns
    earlier = (*first[:-1], *second[:-1])
    if second[-1].text not in ("", "-") and any(is_total(cell.text) for cell in earlier):
        return columns  # it is the corner of the margins, which are checked later
    numbers = Numbers(counts, remarks)
    *each, stated = (numbers.read(cell, f"count {k}") for k, cell in enumerate(counts, 1))
    if stated != sum(each):
        raise InputError(
            f"the totals do not add up: the last row says {stated}, and the counts sum to "
            f"{sum(each)}"
        )
    remarks.note("the last row holds the total: checked and left out")
    return [column._replace(cells=column.cells[:-1]) for column in columns]


def _is_long(first: Column, second: Column, counts: Column, remarks: Remarks) -> bool:
    """Two columns of words must be labels. Numbers are labels if they repeat as labels do."""
    if first.holds_labels and second.holds_labels:
        return True
    if remarks.options.row_labels is not None or remarks.options.trials:
        return False
    outcomes, groups = ({cell.text for cell in column.cells} for column in (first, second))
    pairs = {(i.text, j.text) for i, j in zip(first.cells, second.cells, strict=True)}
    worded = cell_of(first.name or "").kind == "word"
    named = worded and (names_counts(counts.name) or counts.name == "")
    if second.holds_labels and (named or len(groups) < len(counts.cells)):
        return True
    if max(len(outcomes), len(groups)) == len(counts.cells):
        if names_counts(counts.name, surely=True):
            remarks.doubt(
                f"column {quoted(counts.name or '')} may hold the only counts",
                "the other numbers were read as counts too",
                f"If they are labels, give {NAME_THE_COLUMNS}",
            )
        return False
    every_pair_once = len(outcomes) * len(groups) == len(pairs) == len(counts.cells)
    alike = first.name and is_peer(first.name, [second.name or "", counts.name or ""])
    return named or (every_pair_once and not alike and (worded or first.holds_labels))
