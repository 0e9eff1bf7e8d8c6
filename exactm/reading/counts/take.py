"""Labelled cells to counts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from exactm.errors import InputError
from exactm.reading import vocabulary
from exactm.reading.cells import InputCell, has_words
from exactm.reading.counts.cross import FoundCells
from exactm.reading.counts.labelled_cells import LabelledCells, TableLine
from exactm.reading.counts.numbers import IF_NOTHING_COUNTED, CountReader
from exactm.reading.counts.totals import total_rows
from exactm.reading.counts.trials import completed, sizes_in_fractions, sizes_in_line, trials_line
from exactm.reading.messages import Refusal, advise, if_subjects

_MOST_NAMED = 6


class FoundCounts(NamedTuple):
    """All that is known of a table once its counts are read. Its rows are still the source's."""

    found: FoundCells
    counts: LabelledCells[int]
    written: Mapping[tuple[TableLine, TableLine], InputCell]
    """The cell that each count was read from, by its row and its column."""
    totals: tuple[TableLine, ...] = ()
    """The lines of totals that were left out."""
    groups_are_rows: bool | None = None
    """What stated group sizes show, if there are any."""
    notes: tuple[str, ...] = ()


class LinesWithoutCounts(Refusal):
    """A refusal that leaving out these `lines` would answer."""

    lines: list[TableLine]


def take_counts(found: FoundCells) -> FoundCounts:
    """The counts, without their totals and with any outcome that their group sizes imply."""
    cells, options = found.cells, found.options
    written = {(row, column): cell for row, column, cell in cells.entries()}
    reader = CountReader(list(written.values()), found.grid, options)
    table = _read_cells(cells, reader, are_subjects(found))
    if are_subjects(found):
        return FoundCounts(found, table, written)

    trials, ignored = trials_line(cells, options), _ignored_sums(found, reader)
    totals = total_rows(table, ignored, trials)
    totals += total_rows(table.without(totals).transposed(), ignored, trials)
    table = table.without(totals)
    notes = [*reader.notes, *(f"{line.name} holds totals: checked and left out" for line in totals)]

    stated = (
        sizes_in_line(table, trials)
        if trials
        else sizes_in_fractions(table, written, reader, options.groups)
    )
    if stated is None:
        return FoundCounts(found, table, written, tuple(totals), None, tuple(notes))
    table, note = completed(stated)
    groups_are_rows = table.columns[0].direction == "row"
    if groups_are_rows:
        table = table.transposed()
    return FoundCounts(found, table, written, tuple(totals), groups_are_rows, (*notes, note))


def are_subjects(found: FoundCells) -> bool:
    """Whether each row was one subject, so that no line can hold totals or percentages."""
    return len(found.options.columns) == 2 and not found.options.trials


def _read_cells(
    table: LabelledCells[InputCell], reader: CountReader, are_counted: bool
) -> LabelledCells[int]:
    percentages = [] if are_counted else list(filter(_holds_percentages, table.lines()))
    try:
        if percentages:
            raise InputError(f"{percentages[0][0].name} holds percentages, not counts")
        counts = [
            [
                reader.read(cell, f"{row.name}, {column.name}")
                for column, cell in zip(table.columns, cells, strict=True)
            ]
            for row, cells in zip(table.rows, table.cells, strict=True)
        ]
    except InputError as error:
        raise _with_advice(error, table, reader) from None
    return LabelledCells(table.rows, table.columns, counts, table.axes)


def _holds_percentages(entry: tuple[TableLine, Sequence[InputCell]]) -> bool:
    line, cells = entry
    return vocabulary.names_percentages(line.text) and not any(c.parts()[2] for c in cells)


def _with_advice(
    error: InputError, table: LabelledCells[InputCell], reader: CountReader
) -> InputError:
    """Name all the lines that hold no counts at once, before any advice that would add zeros."""

    def holds_no_counts(line: TableLine, cells: Sequence[InputCell]) -> bool:
        are_counts = list(map(reader.may_be_count, cells))
        is_statistic = vocabulary.names_a_statistic(line.text) and not all(are_counts)
        return not any(are_counts) or is_statistic or _holds_percentages((line, cells))

    def idle_rows(side: LabelledCells[InputCell]) -> list[TableLine]:
        return [
            line
            for line, cells in zip(side.rows, side.cells, strict=True)
            if holds_no_counts(line, cells)
        ]

    columns = idle_rows(table.transposed())
    lines = [*idle_rows(table.without(columns)), *columns]
    rest = table.without(lines)
    if not (lines and rest.rows and rest.columns):
        if type(error) is not InputError:  # it has its own advice
            return error
        template = "Leave out a row or column that holds no counts with {}"
        return Refusal(str(error), advise(template, {"ignore": ...}))

    names = ", ".join(line.name for line in lines[:_MOST_NAMED])
    handles = [line.handle for line in lines[:_MOST_NAMED]]
    advice = [
        advise("To leave out a heading, a remark or a statistic, give {}", {"ignore": handles})
    ]
    idle = [(line, cells) for line, cells in table.lines() if line in lines]
    if any(not any(cell.is_numeric or cell.is_label for cell in cells) for _, cells in idle):
        advice.append(IF_NOTHING_COUNTED)
    if any(line in columns and has_words(cells) for line, cells in idle):
        advice.append(if_subjects())
    refusal = LinesWithoutCounts(f"{error}. No counts were found in {names}", *advice)
    refusal.lines = lines
    return refusal


def _ignored_sums(found: FoundCells, reader: CountReader) -> Counter[TableLine]:
    """For each line, the sum of the counts that the user left out of it."""
    kept = {*found.cells.rows, *found.cells.columns}
    ignored: Counter[TableLine] = Counter()
    for row, column, cell in found.whole.entries():
        if row in kept and column in kept:
            continue
        with suppress(InputError):  # what is no count is in no total
            count = reader.read(cell, "")
            # Rows of totals are checked first, against the columns that are kept.
            ignored[row if row in kept else column] += count
    return ignored
