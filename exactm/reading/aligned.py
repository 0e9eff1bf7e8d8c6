"""Space-aligned text to a table, as R and pandas print it. Labels may hold spaces too."""

import re
from dataclasses import replace

from exactm.errors import InputError
from exactm.reading.cells import Cell, Hints, Row
from exactm.reading.fields import BLANKS, split_rows
from exactm.reading.labels import numbers_rows
from exactm.reading.layout import table_from_rows
from exactm.tables.table import Table

_TWO_COUNTS = re.compile(r"(?![1-9]\d?\d?( \d{3})+$)[\d.,]+( [\d.,]+)+")


def read_aligned(text: str, hints: Hints) -> Table:
    """Try wide gaps and single spaces as the separator, and see which makes sense."""
    lines = [line.rstrip(BLANKS) for line in text.expandtabs().split("\n")]
    top = next((i for i, line in enumerate(lines[:-1]) if len(line.split()) > 1), 0)
    indented = lines[top].startswith(" ")
    if False not in hints and _stands_over_the_counts(*[*lines[top:], ""][:2]):
        lines[top] = f'""  {lines[top]}'
    elif hints == Hints() and top and re.match(r" +\S+\n\S.*\n  +\S", "\n".join(lines[top - 1 :])):
        hints = Hints(header=True, row_labels=True)  # R's table, under the name of its columns
    text = "\n".join(line.lstrip(BLANKS) for line in lines)

    readings = [_with_labels_joined(split_rows(text, " +"))]
    wide = split_rows(text, "  +")
    if not any(_TWO_COUNTS.fullmatch(cell.text) for row in wide for cell in row.cells):
        readings.append(wide)
    tables, errors = [], []
    for rows in readings:
        try:
            tables.append(_read_printed([row for row in rows if row.filled], hints))
        except InputError as error:
            errors.append(error)
    with_columns = [table for table in tables if len(table.counts[0]) > 1]
    if errors and not with_columns:
        raise errors[0]
    tables = with_columns or tables
    tables = [table for table in tables if table.group_labels] or tables
    if tables[0].counts != tables[-1].counts:
        raise InputError(
            "it is unclear where the labels end and each count begins; put the labels in double "
            "quotes, or separate the cells with commas or tabs"
        )
    return tables[-1 if indented else 0]


def _stands_over_the_counts(header: str, row: str) -> bool:
    """Whether a header leaves the first column free, and ends where the row under it ends."""
    label = re.match(r" *\S+", row)
    return label is not None and header[: label.end()].isspace() and len(header) == len(row)


def _read_printed(rows: list[Row], hints: Hints) -> Table:
    """pandas prints the name of a crosstab's rows on a line of its own, under the header."""
    first = next((i for i, row in enumerate(rows) if row.width > 1), len(rows))
    if len(rows) > first + 3 and rows[first + 1].width == 1 and rows[first + 1].cells[0].is_word:
        header, name, *body = rows[first:]
        labels = header.filled[1:]
        are_labels = any(cell.is_word for cell in labels) or numbers_rows(labels)
        if are_labels and header.width == body[0].width and hints.header is not False:
            table = table_from_rows([*rows[:first], header, *body], Hints(True, True), " ")
            note = f"line {name.line} was read as the name of the rows"
            return replace(table, notes=(*table.notes, note))
    return table_from_rows(rows, hints, " ")


def _with_labels_joined(rows: list[Row]) -> list[Row]:
    """The words before a row's counts are one label. If that repeats, a number belongs to it."""
    words = {i: length for i, row in enumerate(rows) if (length := _words_before_counts(row))}
    labels = {tuple(rows[i].cells[:length]) for i, length in words.items()}
    numbered = len(labels) == 1 < len(words) and all(
        len(rows[i].cells) - length > 2 for i, length in words.items()
    )
    joined = list(rows)
    for i, length in words.items():
        line, cells = rows[i]
        label = " ".join(cell.text for cell in cells[: length + numbered])
        joined[i] = Row(line, [Cell(label), *cells[length + numbered :]])
    return joined


def _words_before_counts(row: Row) -> int:
    words = next((j for j, c in enumerate(row.cells) if not c.is_word or c.kind == "quoted"), 0)
    counts = row.cells[words:]
    return words if len(counts) > 1 and all(cell.is_numeric for cell in counts) else 0
