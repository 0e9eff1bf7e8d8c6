"""The four stages in turn: a grid, its layout, its counts, and the doubts about them."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.cells import answers_to
from exactm.reading.checks.run import cell_doubts, count_doubts
from exactm.reading.counts.cross import FoundCells, find_cells
from exactm.reading.counts.labelled_cells import TableLine
from exactm.reading.counts.take import LinesWithoutCounts, take_counts
from exactm.reading.grid import InputGrid
from exactm.reading.layout.find import find_layout
from exactm.reading.messages import Doubt, Refusal, WarningText, advise, listed, reworded
from exactm.reading.options import USE_CROSSTAB, ReadingOptions
from exactm.tables.design import check_shape
from exactm.tables.table import Labels, Table

_MOST_ALSO = 4
_HOW_TO_TYPE = (
    'Type a table as "14 8; 6 17", with the outcomes in rows, or as "[[14, 8], [6, 17]]", '
    '"matrix(c(14, 6, 8, 17), nrow = 2)" or "14/20 8/25"'
)


def table_in_grid(grid: InputGrid, options: ReadingOptions) -> Table:
    """The table, with its groups in columns."""
    found = find_cells(grid, find_layout(grid, options), options)
    doubts = cell_doubts(found)
    grave = [doubt for doubt in doubts if doubt.is_grave and not grid.in_memory]
    try:
        if grave:
            doubts.remove(grave[0])
            raise Refusal(grave[0].finding, grave[0].advice)
        read = take_counts(found)
    except InputError as error:
        raise reworded(error, options.as_flags, after=_also(error, found, doubts)) from None
    doubts += count_doubts(read)
    slight = [str(doubt.text(options.as_flags)) for doubt in doubts if doubt.is_slight]
    table = Table(
        tuple(map(tuple, read.counts.cells)),
        _labels(read.counts.rows),
        _labels(read.counts.columns),
        notes=(*found.notes, *read.notes, *slight),
        warnings=tuple(doubt.text(options.as_flags) for doubt in doubts if not doubt.is_slight),
    )
    groups_are_rows = options.groups == "rows" if options.groups else read.groups_are_rows
    return table.transpose() if groups_are_rows else table


def _also(error: InputError, found: FoundCells, doubts: list[Doubt]) -> str:
    """The doubts that may explain an error, and what the user would be told after mending it."""
    as_flags, after = found.options.as_flags, []
    if isinstance(error, LinesWithoutCounts):
        found = found.without(error.lines)
        doubts = doubts + cell_doubts(found)
        try:
            doubts += count_doubts(take_counts(found))
        except InputError as next_error:
            after = [str(reworded(next_error, as_flags))]
    texts = {doubt.finding: doubt.text(as_flags) for doubt in doubts if not doubt.is_slight}
    also = [*texts.values(), *after]
    return "".join(f". Also, {text}" for text in also[:_MOST_ALSO])


def _labels(lines: Sequence[TableLine]) -> Labels | None:
    return None if lines[0].label is None else tuple(line.text for line in lines)


def table_in_file(
    source: Any, options: ReadingOptions, sheet: str | None, encoding: str | None
) -> Table:
    """The table in a path or an open file."""
    from exactm.reading.sources.files import file_grid

    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(f"read_table takes a path or an open file, not {type(source).__name__}")
    other_sheets = ""
    try:
        grid = file_grid(source, options, sheet, encoding)
        if grid.sheet and grid.sheet.others:
            option = advise("{}", {"sheet": ...}).spelt(options.as_flags)
            where = f". That is on sheet {quoted(grid.sheet.name)}"
            other_sheets = f"{where}; {option} chooses among {listed(grid.sheet.others)}"
        return table_in_grid(grid, options)
    except InputError as error:
        name = quoted(str(source), 200) if is_path else "the input"
        raise reworded(error, options.as_flags, f"cannot read {name}: ", other_sheets) from None


def table_in_argument(argument: str, options: ReadingOptions) -> Table:
    """The table that is typed in an argument, which names no file."""
    from exactm.reading.sources.files import argument_grid

    is_one_line = ";" not in argument and "\n" not in argument
    try:
        grid = argument_grid(argument, options)
        is_numbers_or_code = grid.in_memory or not argument.strip("0123456789, ")
        if is_one_line and not is_numbers_or_code and len(list(grid.rows)) < 2:
            raise InputError(f"there is no such file as {quoted(argument, 200)}, nor is it a table")
        table = table_in_grid(grid, options)
        check_shape(len(table.counts), len(table.counts[0]))
    except InputError as error:
        after = f". {_HOW_TO_TYPE}" if is_one_line else ""
        raise reworded(error, options.as_flags, after=after) from None
    return table


def table_in_object(source: Any, options: ReadingOptions) -> Table:
    """The table in a Python object."""
    from exactm.reading.sources.objects import is_one_column, object_grid

    if isinstance(source, str | os.PathLike):
        raise InputError(
            "the table is text; give rows of counts, such as [[2, 6], [7, 2]], or read a file with "
            "exactm.read_table"
        )
    try:
        table = table_in_grid(object_grid(source, options), options)
        if is_one_column(source):
            check_shape(len(table.counts), len(table.counts[0]))
    except InputError as error:
        if is_one_column(source):
            raise InputError(
                f"the table is one column, not a sequence of rows. {USE_CROSSTAB}"
            ) from None
        raise reworded(error, options.as_flags) from None
    return table


def table_again(table: Table, options: ReadingOptions) -> Table:
    """A `Table` under further options. It keeps each warning that they do not answer."""
    from exactm.reading.sources.objects import labelled_grid

    kept = [warning for warning in table.warnings if not _is_answered(warning, options)]
    if options.are_plain:
        table = replace(table, warnings=tuple(kept))
        return table.transpose() if options.groups == "rows" else table
    if not (options.groups or options.trials):  # its direction is not in doubt anew
        options = options._replace(groups="columns")
    try:
        grid = labelled_grid(table.counts, table.outcome_labels, table.group_labels)
        new = table_in_grid(grid, options)
    except InputError as error:
        raise reworded(error, options.as_flags) from None
    return replace(
        new,
        transposed=new.transposed != table.transposed,
        notes=tuple(dict.fromkeys([*table.notes, *new.notes])),
        warnings=tuple(dict.fromkeys([*kept, *new.warnings])),
    )


def _is_answered(warning: str, options: ReadingOptions) -> bool:
    """Whether the options make one of the choices that the warning offers."""
    named = (*options.ignore, options.trials or "")

    def is_given(keyword: str, value: object) -> bool:
        if keyword in ("ignore", "trials") and value is not ...:
            labels = value if isinstance(value, list) else [value]
            return all(answers_to(named, str(label)) for label in labels)
        if keyword == "groups":
            return bool(options.groups or options.trials)
        return keyword in ("header", "row_labels") and getattr(options, keyword) is not None

    choices = warning.advice.choices if isinstance(warning, WarningText) else ()
    return any(all(is_given(*option) for option in choice.items()) for choice in choices)
