"""The sizes of the groups, and which way they run."""

import re
from collections.abc import Iterator

from exactm.quoting import quoted
from exactm.reading import vocabulary
from exactm.reading.checks.percentages import whole_of
from exactm.reading.counts.labelled_cells import LabelledCells
from exactm.reading.counts.take import FoundCounts
from exactm.reading.messages import Doubt, advise, listed


def fractions_that_fall_short(read: FoundCounts) -> Iterator[Doubt]:
    """Several fractions of one group leave a rest, as those of overlapping events do.

    >>> finding(fractions_that_fall_short, ",a,b; death,3/49,5/26; stroke,4/49,2/26")
    the fractions of a group do not add up to 1
    """
    table = _from_fractions(read)
    if table and len(table.rows) > 2 and table.rows[-1].is_added:
        template = "If one subject can have several, test one at a time, with {} for the others"
        taken = "they were read as outcomes that exclude each other"
        advice = advise(template, {"ignore": ...})
        yield Doubt("the fractions of a group do not add up to 1", taken, advice)


def two_counts_in_a_cell(read: FoundCounts) -> Iterator[Doubt]:
    """The label of a line of fractions has a slash of its own.

    >>> finding(two_counts_in_a_cell, ",a,b; Sex (M/F),8/41,11/15")
    each cell of row 'Sex (M/F)' may be two counts
    """
    table = _from_fractions(read)
    for line in table.rows if table else ():
        has_slash = re.search(r"\w/\w", line.text.lower().replace("n/n", ""))
        if has_slash and not line.is_added:
            advice = advise("If they are two counts, give each its own cell")
            taken = "it was read as events out of trials"
            yield Doubt(f"each cell of {line.name} may be two counts", taken, advice)


def stated_size_differs(read: FoundCounts) -> Iterator[Doubt]:
    """The counts disagree with the `(N=49)` in their label.

    >>> finding(stated_size_differs, ",a (N=49),b (N=26); death,3,5; stroke,4,2")
    the counts of column 'a (N=49)' sum to 7
    """
    for line, counts in read.counts.lines():
        if vocabulary.stated_size(line.text) not in (None, sum(counts)):
            yield _other_sizes(f"the counts of {line.name} sum to {sum(counts):,}")


def percentages_of_other_sizes(read: FoundCounts) -> Iterator[Doubt]:
    """The counts disagree with the percentages beside them.

    >>> finding(percentages_of_other_sizes, ",a,b; death,3 (6%),5 (19%); stroke,4 (8%),2 (8%)")
    the percentages beside the counts are not those of their sums
    """
    if (percentages := _percentages(read)) and not whole_of(percentages, read.counts.cells):
        yield _other_sizes("the percentages beside the counts are not those of their sums")


def groups_in_rows(read: FoundCounts) -> Iterator[Doubt]:
    """The names, the labels or the percentages suggest that the groups run down the rows.

    >>> finding(groups_in_rows, "arm,yes,no; A,41,8; B,15,11")
    the rows are named 'arm'
    >>> finding(groups_in_rows, ",yes,no; drug,41,8; placebo,15,11")
    row 'placebo' sounds like a group
    """
    options, (table, transposed) = read.found.options, read.counts.sides()
    if options.groups or options.columns or read.groups_are_rows is not None:
        return
    if vocabulary.has_controls(transposed.labels) or vocabulary.are_groups(transposed.labels):
        return
    rows, columns = table.axes
    if not columns:  # a corner may name both
        rows, columns, *_ = (*re.split(r" *[\\/] *", rows), "")
    row_role, column_role = vocabulary.role(rows), vocabulary.role(columns)
    controls = [line for line in table.rows if vocabulary.is_control(line.text)]
    percentages = _percentages(read)
    if row_role > column_role:
        side, name = ("rows", rows) if row_role > 0 else ("columns", columns)
        finding = f"the {side} are named {quoted(name)}"
    elif row_role == column_role and vocabulary.are_groups(table.labels):
        finding = f"the rows are {listed(table.labels, 2)}"
    elif controls:
        finding = f"{controls[0].name} sounds like a group"
    elif percentages and whole_of(percentages, table.cells) == "rows":
        finding = "the percentages are those of the rows"
    else:
        return
    template = "If the rows are the groups, give {}; if not, {}"
    advice = advise(template, {"groups": "rows"}, {"groups": "columns"})
    yield Doubt(finding, "the columns were taken as the groups", advice)


def _from_fractions(read: FoundCounts) -> LabelledCells[int] | None:
    """The table with its groups in columns, if fractions gave their sizes."""
    if read.groups_are_rows is None or read.found.options.trials:
        return None
    return read.counts.transposed() if read.groups_are_rows else read.counts


def _percentages(read: FoundCounts) -> list[tuple[str, int, int]]:
    """Those that stand beside counts, each with its row and its column."""
    return [
        (percentage, i, j)
        for i, row in enumerate(read.counts.rows)
        for j, column in enumerate(read.counts.columns)
        if (row, column) in read.written and (percentage := read.written[row, column].parts()[2])
    ]


def _other_sizes(finding: str) -> Doubt:
    advice = advise(
        "Each subject must stand in one cell. If an outcome is left out, add a line with the "
        "group sizes and name it with {}",
        {"trials": ...},
    )
    return Doubt(finding, "the sums were taken as the group sizes", advice)
