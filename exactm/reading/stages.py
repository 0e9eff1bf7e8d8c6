"""What a grid means: the one way from any source to a table."""

from contextlib import suppress

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.checks import lines as doubts
from exactm.reading.counts.labelled_cells import Crossed, Line, lines
from exactm.reading.counts.numbers import Numbers
from exactm.reading.counts.totals import Ignored, without_totals
from exactm.reading.counts.trials import trials_line, with_trials
from exactm.reading.grid import IF_SUBJECTS, TOO_MANY_CELLS, Grid
from exactm.reading.layout.block import doubt_stacking, find_block
from exactm.reading.layout.evidence import look_like_subjects
from exactm.reading.layout.header import find_header
from exactm.reading.layout.long_form import widen
from exactm.reading.layout.row_labels import find_stub
from exactm.reading.messages import Remarks, listed
from exactm.tables.counts import MAX_CELLS
from exactm.tables.table import Labels, Table


def interpret(grid: Grid, remarks: Remarks) -> Table:
    """The table in a grid, with its groups in columns."""
    remarks.grid = grid
    try:
        return _interpreted(grid, remarks)
    except InputError as error:
        if not remarks.doubts:
            raise
        # A reading that was in doubt may be why the table makes no sense.
        raise type(error)(f"{error}. Also, {remarks.doubts[0]}") from None


def _interpreted(grid: Grid, remarks: Remarks) -> Table:
    options = remarks.options
    if options.columns:
        from exactm.reading.counts.subjects import count_rows

        crossed = count_rows(grid, remarks)
    else:
        crossed = _cross(grid, remarks)
    crossed, ignored = _without_ignored(crossed, remarks)
    if len(options.columns) == 2 and not options.trials:  # subjects have no totals or shares
        counted = crossed._replace(cells=[[cell.value for cell in row] for row in crossed.cells])
        return _table(counted, remarks)
    for side in (crossed, crossed.transposed()):
        doubts.doubt_cells(side, remarks)
    cells = {
        (row, column): crossed.cells[i][j]
        for i, row in enumerate(crossed.rows)
        for j, column in enumerate(crossed.columns)
    }
    numbers = Numbers(list(cells.values()), remarks)
    counts = [
        [numbers.read(cell, crossed.place(i, j)) for j, cell in enumerate(row)]
        for i, row in enumerate(crossed.cells)
    ]
    table, trials = crossed._replace(cells=counts), trials_line(crossed, remarks)
    had_totals = []
    for _ in ("rows", "columns"):
        spared = trials if trials in table.rows else None
        smaller = without_totals(table, ignored, spared, remarks)
        had_totals.append(len(smaller.rows) < len(table.rows))
        table = smaller.transposed()
    table, by_rows = with_trials(table, trials, cells, numbers, remarks)

    doubts.doubt_lines(table, cells, had_totals, remarks)
    shares_by_row = doubts.doubt_sizes(table, cells, remarks)
    if options.groups:
        by_rows = options.groups == "rows"
    elif by_rows is None and not options.columns:
        doubts.doubt_direction(table, shares_by_row, remarks)
    return _table(table, remarks).transpose() if by_rows else _table(table, remarks)


def _table(table: Crossed, remarks: Remarks) -> Table:
    return Table(
        tuple(map(tuple, table.cells)),
        _labels(table.rows),
        _labels(table.columns),
        notes=tuple(dict.fromkeys(remarks.notes)),
        warnings=tuple(dict.fromkeys(remarks.doubts)),
    )


def _cross(grid: Grid, remarks: Remarks) -> Crossed:
    """Find the labels of the rows and of the columns."""
    columns, body, axis, has_stub = find_header(find_block(grid, remarks), remarks)
    wanted = [column for column in columns if not remarks.ignores(column.name)] or columns
    if not (grid.in_memory and grid.header is False) and (long_form := widen(wanted, remarks)):
        for column in (column for column in columns if remarks.ignores(column.name)):
            remarks.note(f"column {quoted(column.name or '')} was left out, as asked")
        return long_form

    subjects = look_like_subjects(wanted)
    words = [column for column in wanted if column.holds_labels]
    if has_stub is not False and (len(words) == len(wanted) or (subjects and words[1:])):
        if len(words) == len(wanted):
            found = f"it holds no counts, only text such as {quoted(wanted[-1].cells[-1].text)}"
        else:
            found = str(subjects)
        names = listed(column.name for column in wanted if column.name)
        raise InputError(f"{found}. {IF_SUBJECTS}" + f". The columns are {names}" * bool(names))
    if subjects:
        remarks.doubt(subjects, "each row was read as the counts of one outcome", IF_SUBJECTS)
        has_stub = has_stub or wanted[0].holds_labels or wanted[0].name == ""
    stub = find_stub(wanted, has_stub, remarks)
    counts = [column for column in columns if not any(column is used for used in stub.columns)]
    if len(counts) * len(body) > MAX_CELLS:
        raise TooLargeError(TOO_MANY_CELLS)
    if not counts:
        raise InputError("the table has labels but no counts")
    rows = lines("row", stub.labels or [None] * len(body))
    doubt_stacking(body, [not remarks.ignores(row.label, row.place) for row in rows], remarks)
    return Crossed(
        rows,
        lines("column", [column.name for column in counts]),
        [list(row) for row in zip(*(column.cells for column in counts), strict=True)],
        (stub.axis, axis),
    )


def _without_ignored(table: Crossed, remarks: Remarks) -> tuple[Crossed, Ignored]:
    ignored: dict[Line, int] = {}
    if not remarks.options.ignore:
        return table, ignored
    whole, numbers = table, Numbers([], remarks)
    for _ in ("rows", "columns"):
        unwanted = [
            i for i, line in enumerate(table.rows) if remarks.ignores(line.label, line.place)
        ]
        for i in unwanted:
            remarks.note(f"{table.rows[i].name} was left out, as asked")
            for line, cell in zip(table.columns, table.cells[i], strict=True):
                with suppress(InputError):  # what is no count is in no total
                    ignored[line] = ignored.get(line, 0) + numbers.read(cell, "")
        table = table.without(unwanted).transposed()
    for wanted in remarks.options.ignore:
        if wanted not in remarks.ignored:
            raise whole.unknown("--ignore", wanted)
    if not (table.rows and table.columns):
        raise InputError("--ignore leaves nothing of the table")
    return table, ignored


def _labels(found: list[Line]) -> Labels | None:
    return None if found[0].label is None else tuple(line.label or "" for line in found)
