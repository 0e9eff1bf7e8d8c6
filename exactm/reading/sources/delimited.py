"""Delimited text. Python's `csv` would forget which cells were quoted, and that marks labels."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, repeat

from exactm.errors import InputError
from exactm.reading.cells import InputCell, cell_of, has_counts
from exactm.reading.grid import MAX_GRID, InputGrid, too_many_cells

_IN_QUOTES = r'(?:[^"]++|"")*+'
_ESCAPED_BAR = "\0"  # stands for Markdown's \| while a line is split; no text holds it


def split_csv(lines: Iterable[str | None], separator: str) -> Iterator[list[str] | None]:
    """The fields of each line, with their quotes still on. A line with no text has no fields.

    None stays None, and stands for each further line of a field that spans several.

    >>> list(split_csv(['a,"b,c" ,"d', 'e"', ",,"], ","))
    [['a', '"b,c" ', '"d\\ne"'], None, []]
    """
    mark, pad = re.escape(separator), "" if separator == " " else " *+"
    closed, still_open = rf'{pad}"{_IN_QUOTES}"{pad}(?={mark})', rf'{pad}"{_IN_QUOTES}\Z'
    fields_of = re.compile(rf"({closed}|{still_open}|[^{mark}]*+)(?:{mark}|\Z)").findall
    quotes_no_separator = re.compile(rf'[^"]*+(?:"[^"{mark}]*+"[^"]*+)*+').fullmatch
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if line is None:
            yield None
            continue
        if '"' not in line or quotes_no_separator(line):
            fields = line.split(separator)
            yield fields if any(fields) else []
            continue
        # With a separator added, only a field whose quote is still open can end in one.
        fields, further = fields_of(line + separator)[:-1], 0
        while fields[-1].endswith(separator):
            rest = _up_to_closing_quote(numbered, mark, number)
            _refuse_rows_in_quotes(line, rest, separator, number)
            further += len(rest)
            fields[-1:] = fields_of("\n".join([fields[-1][:-1], *rest]) + separator)[:-1]
        yield fields
        yield from repeat(None, further)


def _up_to_closing_quote(
    numbered: Iterator[tuple[int, str | None]], mark: str, opened: int
) -> list[str]:
    lines = []
    for _, line in numbered:
        lines.append(line or "")
        if re.match(rf'{_IN_QUOTES}" *(?:{mark}|\Z)', lines[-1]):
            return lines
        if re.match(rf'{_IN_QUOTES}"', lines[-1]):
            break
    raise InputError(f"line {opened} is not valid CSV: it opens a quote that does not close")


def _refuse_rows_in_quotes(line: str, rest: list[str], separator: str, number: int) -> None:
    """Two stray quotes, such as ditto marks, would make one cell of all the rows between them."""
    first, *others = (text.split(separator) for text in (line, *rest))
    if all(len(fields) == len(first) for fields in others):
        columns = zip(first, *others, strict=True)
        if any(re.search(r"\w", top) and top in below for top, *below in columns):
            raise InputError(
                f"a quote on line {number} makes one cell of the lines up to {number + len(rest)}, "
                "which look like rows; remove it, or the line breaks within that cell"
            )


def unquoted(field: str) -> str:
    """The text of a field."""
    found = re.fullmatch(rf' *"({_IN_QUOTES})" *', field)
    return found[1].replace('""', '"') if found else field


def field_cell(field: str) -> InputCell:
    """The cell of a field. Quotes that a number such as "1,234" needs do not make it a label."""
    text = unquoted(field)
    cell = cell_of(text)
    needs_quotes = cell.is_numeric and any(mark in cell.text for mark in ",; ")
    return cell._replace(quoted=True) if text != field and not needs_quotes else cell


def _cell_between_commas(field: str) -> InputCell:
    """Unquoted, 1,000 falls into `1` and `000`, and 1,000 2,000 gives `000 2`."""
    cell = field_cell(field)
    if cell.is_numeric and re.fullmatch(r"0\d\d|.* .*", cell.parts()[0]):
        return cell._replace(caveat="could be part of a number that a thousands separator split")
    return cell


def _cell_between_bars(field: str) -> InputCell:
    emphasised = re.fullmatch(r" *(\*\*|__|[*_`])([^*]+)\1 *", field)
    return field_cell((emphasised[2] if emphasised else field).replace(_ESCAPED_BAR, "|"))


def delimited_grid(lines: Iterable[str | None], separator: str) -> InputGrid:
    """The grid, whose lines are split only as they are read."""
    if separator == "|":
        lines = (line and line.replace(r"\|", _ESCAPED_BAR) for line in lines)
    return InputGrid(
        _words(lines) if separator == " " else split_csv(lines, separator),
        {",": _cell_between_commas, "|": _cell_between_bars}.get(separator, field_cell),
        likely_decimal_mark="." if separator == "," else None,
        # Tabs and bars come from what was on a screen, where an outer label stands once.
        omits_repeats=separator in "\t|",
    )


def _words(lines: Iterable[str | None]) -> Iterator[list[str]]:
    """Any number of spaces part two cells."""
    return (list(filter(None, fields or ())) for fields in split_csv(lines, " "))


def delimited_counts(lines: Sequence[str | None], separator: str) -> InputGrid:
    """The grid of a table of counts, in which quotes, bold type and rules show the labels."""
    if separator == "|":  # a bold number that opens a row is its label
        bold = r"^([| ]*)\*\*([\d.,]+)\*\*"
        lines = [re.sub(bold, r'\1"\2"', line) if line else line for line in lines]
    grid = delimited_grid(lines, separator)
    fields = list(grid.rows)
    if sum(len(row) for row in fields if row) > MAX_GRID:
        raise too_many_cells()
    rows = [None if row is None else list(map(grid.to_cell, row)) for row in fields]
    if not any(has_counts(row) for row in rows if row):
        # Quotes around every number say nothing of which ones are labels.
        for row in filter(None, rows):
            row[:] = (cell._replace(quoted=False) for cell in row)
    has_header = separator == "|" and _has_ruled_header(rows)
    return grid._replace(rows=rows, to_cell=cell_of, header=has_header or None)


def _has_ruled_header(rows: Sequence[Sequence[InputCell] | None]) -> bool:
    """Whether a rule stands under the first row alone, and that does not open with a count."""
    for i, row in enumerate(rows):
        if row and len(row) > 1:
            is_ruled = rows[i + 1 : i + 2] == [None] and None not in rows[i + 2 : i + 4]
            return is_ruled and not has_counts(islice((cell for cell in row if cell.text), 1))
    return False
