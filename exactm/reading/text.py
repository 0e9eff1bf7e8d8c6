"""Delimited or aligned text to a table."""

import re
from collections.abc import Iterator
from dataclasses import replace

from exactm.errors import InputError, TooLargeError
from exactm.reading.cells import Cell, Hints, Row
from exactm.reading.labels import numbers_rows
from exactm.reading.layout import table_from_rows
from exactm.tables.design import MAX_CELLS
from exactm.tables.table import Table

_SEPARATORS = "\t;|,"
_SAMPLE = 20_000  # characters that the separator is chosen on
_MOST_FIELDS = 10 * MAX_CELLS
_QUOTED = r'"((?:[^"]|"")*+)"'
_BLANKS = " \t\xa0\u200b\ufeff\u3000"


def read_text(text: str, hints: Hints) -> Table:
    """The table in `text`, whose separator is found by trying each."""
    if declared := re.match(r'"?sep=([^\w\n"])"?[;,\t]*(?=\n)', text):  # Excel's hint
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE])
    if separator == " ":
        return _read_aligned(text, hints)
    return table_from_rows(_rows(text, re.escape(separator)), hints, separator)


def _separator(sample: str) -> str:
    """The one that leaves the most numbers in rows of several cells; a space is the last resort."""

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in _rows(sample, re.escape(separator)) if len(row.cells) > 1]
        return sum(cell.is_numeric for row in rows for cell in row.cells[1:]), len(rows)

    best = max(_SEPARATORS, key=score)
    numbers, rows = score(best)
    words = _rows(sample, " +")
    if best != ",":
        return best if numbers > 1 or (rows > 1 and rows * 2 >= len(words)) else " "
    # Commas may be thousands separators or decimal marks in aligned text.
    split_numbers = re.search(r"(?m)(^| )[\d,]*\d +\d[\d,]*,\d|\d,\d+ +\d[\d,]* *$", sample)
    aligned = sum(cell.is_numeric for row in words for cell in row.cells[1:])
    if split_numbers and all(_ends_in_two_numbers(row) for row in words[-3:] if row.filled):
        return " "
    return "," if (rows > 1 and numbers > 1) or (rows and not aligned) else " "


def _ends_in_two_numbers(row: Row) -> bool:
    return len(row.filled) > 1 and all(cell.is_numeric for cell in row.filled[-2:])


def _read_aligned(text: str, hints: Hints) -> Table:
    """Labels may hold spaces, so try wide gaps and single spaces, and see which makes sense."""
    indented = re.match(r"( *+\S*+ *+\n)*+ ", text)  # a header with nothing over the row labels
    text = "\n".join(line.strip(_BLANKS) for line in text.expandtabs().split("\n"))
    tables, errors = [], []
    for rows in (_rows(text, "  +"), list(map(_with_label_joined, _rows(text, " +")))):
        if any(re.fullmatch(r"[\d.,]+( [\d.,]+)+", c.text) for row in rows for c in row.cells):
            continue  # two counts with a single space between them
        try:
            tables.append(_read_printed(rows, hints))
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[-1] if errors else InputError("a quoted cell holds several numbers")
    tables = [table for table in tables if len(table.counts[0]) > 1] or tables
    tables = [table for table in tables if table.group_labels] or tables
    if tables[0].counts != tables[-1].counts:
        raise InputError(
            "it is unclear where the labels end and the counts begin; put the labels in double "
            "quotes, or separate the cells with commas or tabs"
        )
    return tables[0 if indented else -1]


def _read_printed(rows: list[Row], hints: Hints) -> Table:
    """pandas prints the name of a crosstab's rows on a line of its own, under the header."""
    rows = [row for row in rows if row.filled]
    first = next((i for i, row in enumerate(rows) if row.width > 1), len(rows))
    if len(rows) > first + 3 and rows[first + 1].width == 1 and rows[first + 1].cells[0].is_word:
        header, name, *body = rows[first:]
        labels = header.filled[1:]
        are_labels = any(cell.is_word for cell in labels) or numbers_rows(labels)
        if are_labels and header.width == body[0].width and hints.header is not False:
            rows = [*rows[:first], header, *body]
            table = table_from_rows(rows, Hints(True, True), " ")
            note = f"line {name.line} was read as the name of the rows"
            return replace(table, notes=(*table.notes, note))
    return table_from_rows(rows, hints, " ")


def _with_label_joined(row: Row) -> Row:
    cells = row.filled
    words = next((j for j, c in enumerate(cells) if not c.is_word or c.kind == "quoted"), 0)
    if words > 1 and len(cells) - words > 1 and all(c.is_numeric for c in cells[words:]):
        cells = [Cell(" ".join(cell.text for cell in cells[:words])), *cells[words:]]
    return Row(row.line, cells)


def _rows(text: str, separator: str) -> list[Row]:
    """Split as CSV does, but keep which cells were quoted. `separator` is a pattern."""
    rows = list(_split(text, separator))
    if any(cell.is_numeric and cell.kind == "plain" for row in rows for cell in row.cells):
        return rows
    # Quotes around every number say nothing of which ones are labels.
    return [Row(row.line, [Cell(cell.text) for cell in row.cells]) for row in rows]


def _split(text: str, separator: str) -> Iterator[Row]:
    field = re.compile(rf"(?: *+{_QUOTED} *?|([^\n]*?))(?:({separator})|\n|\Z)")
    cells: list[Cell] = []
    line = start = 1
    for count, found in enumerate(field.finditer(re.sub(r"(?m)^ +$", "", text))):
        if count > _MOST_FIELDS:
            raise TooLargeError(f"a table may have {MAX_CELLS:,} cells, and this has far more")
        if found[1] is None:
            cells.append(Cell(found[2].strip(_BLANKS)))
        else:
            inner = found[1].replace('""', '"').strip(_BLANKS)
            cells.append(Cell(inner, "plain" if re.search(r"\d[,; ]\d", inner) else "quoted"))
        line += found[0].count("\n")
        if not found[3]:
            yield Row(start, cells)
            cells, start = [], line
