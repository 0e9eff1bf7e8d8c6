"""The ways in. Each ends in `interpret`, and warns of its doubts."""

import os
import re
import sys
import warnings
from collections.abc import Collection
from dataclasses import replace
from typing import IO, Any, Unpack

from exactm.errors import InputError, TableWarning
from exactm.quoting import quoted
from exactm.reading.messages import GROUPS_ADVICE, Remarks
from exactm.reading.options import Groups, Options, Reading, TableLike, checked_options
from exactm.tables.counts import checked_counts
from exactm.tables.design import check_shape
from exactm.tables.table import Table, summed_rows

_FEW_ROWS = 10  # more could be subjects


def as_table(source: TableLike, groups: str | None = None, **reading: Unpack[Reading]) -> Table:
    """A checked table with its groups in columns, or an `InputError` that names the cause."""
    options = checked_options(groups, **reading)
    if isinstance(source, str | os.PathLike):
        raise InputError(
            "the table is text; give rows of counts, such as [[2, 6], [7, 2]], or read a file with "
            "exactm.read_table"
        )
    if isinstance(source, Table) and options == Options(options.groups):
        # Anyone can build a Table, so its counts are checked again. Its meaning was settled.
        counts = checked_counts(source.counts, source.outcome_labels, source.group_labels)
        doubts = tuple(w for w in source.warnings if not (groups and w.endswith(GROUPS_ADVICE)))
        table = replace(source, counts=counts, warnings=doubts)
        table = table.transpose() if groups == "rows" else table
    elif options == Options() and _is_beyond_doubt(source):
        table = Table(checked_counts(source, None, None))
    else:
        table = _from_object(source, options)
    check_shape(len(table.counts), len(table.counts[0]))
    return table


def read_table(
    source: str | os.PathLike[str] | IO[Any],
    *,
    header: bool | None = None,
    row_labels: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    groups: Groups | None = None,
    outcome_column: object = None,
    group_column: object = None,
    count_column: object = None,
    trials: object = None,
    ignore: object = (),
    missing_as_zero: bool = False,
) -> Table:
    """Read a table that R, pandas, Stata, SPSS or a spreadsheet saved or printed.

    Parameters
    ----------
    source : path or open file
        CSV, TSV, printed text, Markdown, JSON or xlsx, whatever its name.
    sheet : str, optional
        The worksheet of a workbook; by default the first that shows anything.
    encoding : str, optional
        The encoding of a text file; by default it is detected.
    header, row_labels : bool, optional
        Whether the first row and the first column hold labels, where that is unclear.
    groups : {"columns", "rows"}, optional
        Which way the groups run. The result has them in columns.
    outcome_column, group_column : label, optional
        Each row is one subject: count them by these two columns.
    count_column : label, optional
        With those two: each row stands for this many subjects.
    trials : label, optional
        The row or column that holds the group sizes. The last outcome is what remains of them.
    ignore : label or list of labels
        Rows and columns to leave out. One without a label is called `row 3` or `column 3`.
    missing_as_zero : bool
        Whether empty and NA cells are 0.

    Returns
    -------
    Table
        The counts and labels, with `notes` on all that was left out or assumed, and `warnings`.

    Notes
    -----
    Every function that takes a table takes the keywords from `header` on, for Python objects.

    Examples
    --------
    >>> import io
    >>> table = read_table(io.StringIO(",surgery,placebo\\nsuccess,41,15\\nfailure,8,11"))
    >>> table.counts, table.group_labels
    (((41, 15), (8, 11)), ('surgery', 'placebo'))
    >>> read_table(io.StringIO("arm,cured,n\\nsurgery,41,49\\nplacebo,15,26"), trials="n").counts
    ((41, 15), (8, 11))
    """
    from exactm.reading.sources.files import read_file

    options = checked_options(
        groups,
        header=header,
        row_labels=row_labels,
        outcome_column=outcome_column,
        group_column=group_column,
        count_column=count_column,
        trials=trials,
        ignore=ignore,
        missing_as_zero=missing_as_zero,
    )
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(f"read_table takes a path or an open file, not {type(source).__name__}")
    try:
        return _warned(read_file(source, sheet, encoding, Remarks(options)))
    except InputError as error:
        name = quoted(str(source), 200) if is_path else "the input"
        raise type(error)(f"cannot read {name}: {error}") from None


def looks_inline(argument: str) -> bool:
    """Whether an argument that names no file is counts rather than a mistyped path."""
    return re.search(r"[;\n]|^\s*[\[{]|^[-\d\s,.]*$", argument) is not None


def read_inline(argument: str, groups: str | None, **reading: Unpack[Reading]) -> Table:
    """The table typed as `2 6; 7 2` or `[[2,6],[7,2]]`."""
    argument = re.sub(r"^\[([^\[\]]*;[^\[\]]*)\]$", r"\1", argument)  # as `explain` writes it
    rows = [row.split(" ") for row in re.split(" *; *", argument)]
    if all(word.isdecimal() and len(word) < 20 for row in rows for word in row):
        return as_table([list(map(int, row)) for row in rows], groups, **reading)
    from exactm.reading.sources.files import read_typed

    return _warned(read_typed(argument, Remarks(checked_options(groups, **reading))))


def crosstab(
    outcomes: Collection[Any], groups: Collection[Any], counts: Collection[Any] | None = None
) -> Table:
    """Count subjects into a table.

    Parameters
    ----------
    outcomes, groups : sequence, array or pandas column
        The outcome and the group of each subject, matched by position. A categorical keeps its
        unused levels, since an outcome that never occurs changes the p-value.
    counts : sequence of int, optional
        How many subjects each position stands for.

    Returns
    -------
    Table
        Subjects with a missing value are left out, and counted in its `notes`.

    Examples
    --------
    >>> table = crosstab(["ill", "well", "well", "ill", "ill"], ["a", "a", "b", "b", "b"])
    >>> table.counts, table.outcome_labels, table.group_labels
    (((1, 2), (1, 1)), ('ill', 'well'), ('a', 'b'))
    """
    columns: dict[str, Any] = {"outcomes": outcomes, "groups": groups, "counts": counts}
    if counts is None:
        del columns["counts"]
    indexes = [column.index for column in columns.values() if hasattr(column, "iloc")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError("the columns have different indexes, so their rows may not match")
    return _from_object(columns, Options(columns=tuple(columns)))


def _warned(table: Table) -> Table:
    """Give a `TableWarning` for each doubt, at the line that called exactm."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals["__name__"].startswith("exactm."):
        frame, level = frame.f_back, level + 1
    for doubt in table.warnings:
        warnings.warn(doubt, TableWarning, stacklevel=level)
    return table


def _is_beyond_doubt(source: Any) -> bool:
    """A few rows of ints, with no line the sum of the others, need not load the whole reader."""
    if not isinstance(source, list | tuple) or not 0 < len(source) <= _FEW_ROWS:
        return False
    if not all(isinstance(row, list | tuple) and {*map(type, row)} == {int} for row in source):
        return False
    sides = source, list(zip(*source, strict=False))
    return not any(map(summed_rows, sides))


def _from_object(source: Any, options: Options) -> Table:
    from exactm.reading.sources.objects import labelled_grid, object_grid
    from exactm.reading.stages import interpret

    remarks = Remarks(options)
    if not isinstance(source, Table):
        return _warned(interpret(object_grid(source, options), remarks))
    remarks.notes += source.notes
    grid = labelled_grid(source.counts, source.outcome_labels, source.group_labels)
    table = _warned(interpret(grid, remarks))
    return replace(table, transposed=table.transposed != source.transposed)
