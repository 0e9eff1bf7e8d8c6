"""Group sizes that a table states, which give its last outcome and the direction of its groups."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import InputCell
from exactm.reading.counts.labelled_cells import LabelledCells, TableLine
from exactm.reading.counts.numbers import CountReader
from exactm.reading.counts.totals import sums
from exactm.reading.messages import Refusal, advise, option_name
from exactm.reading.options import ReadingOptions


class StatedSizes(NamedTuple):
    """The counts with their groups in columns, and the size of each group."""

    events: LabelledCells[int]
    sizes: Sequence[int]
    source: str
    """Where the sizes stand, for a message."""

    @property
    def rest(self) -> list[int]:
        """The trials of each group that no row counts."""
        counted = sums(self.events.cells, len(self.sizes))
        return [size - events for size, events in zip(self.sizes, counted, strict=True)]


def trials_line(table: LabelledCells[InputCell], options: ReadingOptions) -> TableLine | None:
    """The row or column that the option `trials` names."""
    if options.trials is None:
        return None
    found = [line for line in (*table.rows, *table.columns) if line.is_among([options.trials])]
    if not found:
        option = option_name("trials", options.as_flags)
        raise InputError(f"{option} names {quoted(options.trials)}, but {table.in_words()}")
    if options.groups and len(found) > 1:
        direction = "row" if options.groups == "columns" else "column"
        found = [line for line in found if line.direction == direction] or found
    if len(found) > 1:
        advice = advise("To say which, give its place, as in {}", {"trials": found[0].place})
        raise Refusal(f"more than one row or column is named {quoted(options.trials)}", advice)
    return found[0]


def sizes_in_line(table: LabelledCells[int], trials: TableLine) -> StatedSizes:
    """The sizes that one row or column holds."""
    side = table if trials in table.rows else table.transposed()
    return StatedSizes(side.without([trials]), side.cells[side.rows.index(trials)], trials.name)


def sizes_in_fractions(
    table: LabelledCells[int],
    cells: Mapping[tuple[TableLine, TableLine], InputCell],
    reader: CountReader,
    groups: str | None,
) -> StatedSizes | None:
    """The sizes that cells such as `41/49` state, if there are any."""
    denominators: defaultdict[TableLine, set[int]] = defaultdict(set)
    for row, column, _ in table.entries():
        if cells[row, column].kind == "fraction":
            size = reader.read(cells[row, column], f"{row.name}, {column.name}", part=1)
            denominators[row].add(size)
            denominators[column].add(size)
    if not denominators:
        return None
    readings = [
        StatedSizes(side, [min(denominators[line]) for line in side.columns], "the denominators")
        for side in table.sides()
        if len(side.columns) > 1 and all(len(denominators[line]) == 1 for line in side.columns)
    ]
    if not readings:
        raise InputError("the fractions of one group must have one denominator, its size")
    if groups == "rows":
        readings.reverse()
    # Equal denominators fit both directions. Then prefer the one in which the counts add up.
    return min(readings, key=lambda reading: any(reading.rest))


def completed(stated: StatedSizes) -> tuple[LabelledCells[int], str]:
    """The table with the outcome of the trials that no row counts, and a note."""
    table, source, rest = stated.events, stated.source, stated.rest
    if not table.rows:
        raise InputError(f"there are no counts besides {source}")
    for column, size, left in zip(table.columns, stated.sizes, rest, strict=True):
        if left < 0:
            counts = f"more events ({size - left:,}) than trials ({size:,}, from {source})"
            raise InputError(f"{column.name} has {counts}")
    # An outcome that never occurs would change the p-value.
    if len(table.rows) > 1 and not any(rest):
        return table, f"the group sizes from {source} are the sums of the counts"
    first = table.rows[0]
    label = f"not {first.label}" if len(table.rows) == 1 else "the rest"
    line = TableLine(first.direction, 0, label if first.label else first.label)
    whole = table._replace(rows=[*table.rows, line], cells=[*table.cells, rest])
    return whole, f"the last outcome is the group sizes, from {source}, less the other counts"
