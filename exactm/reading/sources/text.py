"""Text to a grid, once it is freed of its wrapping and its separator is found.

The same code reads a file of any length, and only its first lines choose how.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby, islice

from exactm.errors import InputError
from exactm.reading.cells import InputCell, cell_of, spelling
from exactm.reading.grid import MOST_TITLE_LINES, InputGrid, too_many_cells
from exactm.reading.options import ReadingOptions
from exactm.reading.sources.code import code_grid
from exactm.reading.sources.delimited import (
    delimited_counts,
    delimited_grid,
    field_cell,
    split_csv,
)
from exactm.reading.sources.fixed_width import printed_grid, ruled_grid
from exactm.reading.sources.named_columns import header_line, named_columns_grid
from exactm.tables.counts import MAX_CELLS

FIRST_LINES = MOST_TITLE_LINES + 10
_SEPARATORS = "\t;|,"
_MOST_LINES = MAX_CELLS + 100  # the long form has one for each count
_SAMPLE = 20_000  # the characters that the separator of a table of counts is chosen on

_KNITR = r"(?:##|#>)(?: |$)"
_RULE_MARKS = r"[-=+:|_ \t─-╿]+"
_LONG_RULE, _SHORT_RULE = r"[-=─━═╌_]{3}", r"[-=─━═╌]{2}|- *\||\|[ :]*-"
_FURNITURE = (
    r"# (A tibble|Groups):.*|shape: \(.*\)|\(\d+ rows?\)|(Name: .*, )?dtype: \w+|>|>>>"
    r"|( *<(chr|int|dbl|fct|lgl|ord|char|num|fctr|date)>)+"
    r"|(\| +(str|cat|enum|bool|[iuf]\d+) +)+\|"
)
_CUT_SHORT = (
    r"(?m)^([#.…].*[ (][\d,]+ more (row|variable)|\[\d+ rows x \d+ col|.*Length: \d+, dtype)"
    r"|\d:.*\n *--- *\n|[│┆] … +[│┆]|-- omitted \d+ row|\d\]?\n *\.\.[. ]*\n.*\d"
    r"|  \.\.\.  [^.\n]*\n[^.\n]*  \.\.\.  |\S  \\ *$"
)
_BADLY_PRINTED = "the table was cut short or wrapped when it was printed; save it as CSV instead"
_MARKUP = {
    r"(?i)<table[\s>]": "an HTML table; copy it from a browser into a spreadsheet, and save it",
    r"\\begin\{(tabular|longtable)": "a LaTeX table; save the table that it was made from",
}


def text_grid(lines: Iterator[str], options: ReadingOptions) -> InputGrid:
    """The grid of any text but JSON."""
    if options.columns:
        return _subjects_grid(lines, options.columns)
    text = "\n".join(lines)
    if not text.strip(f" \n{_SEPARATORS}"):
        raise InputError("the table is empty")
    if len(re.findall(r"(?m)^.*\w", text)) > _MOST_LINES:
        raise too_many_cells()
    _refuse_markup(text)
    _refuse_if_cut_short(text)
    is_knitted = _is_knitted(text)
    unwrapped = list(_unwrapped(text.split("\n"), is_knitted))
    if any(mark in text for mark in "([/"):
        # Behind knitr's prefix is the output, which is the table; the rest is its input.
        shown = re.findall(rf"(?m)^{_KNITR}(.*)", text) if is_knitted else filter(None, unwrapped)
        if grid := code_grid("\n".join(shown), options):
            return grid
    return _counts_grid(unwrapped)


def _counts_grid(lines: list[str | None]) -> InputGrid:
    separator = _declared_separator(lines)
    # A caption is prose, whatever it would split into.
    captions = {i: line for i, line in enumerate(lines) if line and _is_caption(line)}
    lines = [None if i in captions else line for i, line in enumerate(lines)]
    text = "\n".join(line for line in lines if line is not None)
    separator = separator or _likeliest_separator(text[:_SAMPLE])
    has_bars_among_spaces = separator == "|" and bool(re.search(r"(?m)\d  +\d|^Total +\d", text))
    if separator == " ":
        grid = printed_grid(lines)
    elif has_bars_among_spaces:
        grid = ruled_grid(lines)
    else:
        grid = delimited_counts(lines, separator)
    rows = [[cell_of(captions[i])] if i in captions else row for i, row in enumerate(grid.rows)]
    return grid._replace(rows=rows)


def _subjects_grid(lines: Iterator[str], names: Sequence[str]) -> InputGrid:
    start = list(islice(lines, FIRST_LINES))
    is_knitted = _is_knitted("\n".join(start))
    top = list(_unwrapped(start, is_knitted, names))
    separator = _declared_separator(top) or _separator_of_names(top, names)
    if separator and separator != "|":  # here a line that marks a cut would be a ragged row
        return delimited_grid(chain(top, _unwrapped(lines, is_knitted, names)), separator)
    header = None if separator else header_line(top, names)
    if separator is None and header is None:
        _refuse_markup("\n".join(start))
        # The likeliest reading lets the error list the columns.
        return delimited_grid(top, _likeliest_separator("\n".join(filter(None, top))[:_SAMPLE]))
    rest = list(lines)
    _refuse_if_cut_short("\n".join([*start, *rest]))
    unwrapped = [*top, *_unwrapped(rest, is_knitted, names)]
    if header is None:
        _refuse_wrapped_cells(unwrapped, "\n".join(start))
        grid = delimited_grid(unwrapped, "|")
    else:
        grid = named_columns_grid(unwrapped, header, names)
    return grid._replace(to_cell=lambda field: _uncut(grid.to_cell(field)))


def _uncut(cell: InputCell) -> InputCell:
    """Two labels that a print has cut short may have become one."""
    is_cut = re.search(r".…$|.{15}\.\.\.$", cell.text)
    return InputCell(_BADLY_PRINTED, "fault") if is_cut else cell


def _refuse_wrapped_cells(lines: list[str | None], start: str) -> None:
    """Each further line of a cell in a box would be counted as a subject."""
    boxed = groupby(lines, key=lambda line: "|" in (line or ""))
    heights = [len(list(run)) for is_row, run in boxed if is_row]
    stated = re.search(r"shape: \(([\d_]+),", start)  # by polars
    if stated and heights and heights[-1] > int(stated[1].replace("_", "")):
        raise InputError(_BADLY_PRINTED)
    # Stata draws a rule after every five rows. Where they are closer, one follows each row.
    if len(heights) > 3 and min(heights[1:-1]) < 5 and max(heights[1:]) > 1:
        raise InputError(_BADLY_PRINTED)


def _refuse_markup(text: str) -> None:
    for pattern, what in _MARKUP.items():
        if re.search(pattern, text):
            raise InputError(f"it is {what} as CSV or xlsx")


def _refuse_if_cut_short(text: str) -> None:
    if re.search(_CUT_SHORT, text):
        raise InputError(_BADLY_PRINTED)


def _is_knitted(text: str) -> bool:
    """Whether it is R's output behind knitr's prefix, and no Markdown heading."""
    prefixed = re.findall(rf"(?m)^{_KNITR}(.*\w)", text)
    return len(prefixed) > 2 or sum(bool(re.search(r"\d", line)) for line in prefixed) > 1


def _unwrapped(
    lines: Iterable[str], is_knitted: bool, names: Sequence[str] = ()
) -> Iterator[str | None]:
    """The lines without colours, code fences or knitr's prefix. None stands for a rule."""
    above = ""
    for line in lines:
        if is_knitted:
            line = re.sub(f"^{_KNITR}", "", line)
        if "\x1b" in line:
            line = re.sub(r"\x1b\[[\d;]*m", "", line)
        if not line.isascii():
            line = line.replace("│", "|").replace("┆", "|").replace("┃", "|").replace("║", "|")
        if "," in line and ":" not in line:  # most lines of a CSV file need no pattern
            yield line
        elif not (text := line.strip()) or text.startswith(("```", "~~~")):
            yield ""
        else:
            yield None if _is_drawn(text, above, names) else line
        above = line


def _is_drawn(line: str, above: str, names: Sequence[str]) -> bool:
    """Whether the line is a rule, or what a program prints around every table.

    `| - | + |` may be a subject, so among subjects it is a rule only right under their header.
    """
    if (line[0].isalnum() or line[0] == '"') and ":" not in line:
        return False
    if not re.fullmatch(_RULE_MARKS, line):
        return len(line) < _SAMPLE and re.fullmatch(_FURNITURE, line) is not None
    is_placed = all(name in above for name in names)
    return re.search(_SHORT_RULE + "|___" if is_placed else _LONG_RULE, line) is not None


def _is_caption(line: str) -> bool:
    """Whether it is a command at a prompt, or words that end in a colon and are no header.

    >>> _is_caption("observed counts:"), _is_caption("drug: placebo:"), _is_caption(",a,b,Total:")
    (True, False, False)
    """
    if line.endswith(")") and re.match(r">+ [A-Za-z][^(]*\(", line):
        return True
    if not line.rstrip(" ").endswith(":"):
        return False
    every_cell_has_one = re.fullmatch(r"\W*([^:,;\s]+:[,;\s]*){2,}", line)
    opens_with_a_corner = line[0] in _SEPARATORS
    return not (every_cell_has_one or opens_with_a_corner or line.rstrip().endswith("Total:"))


def _declared_separator(lines: list[str | None]) -> str | None:
    """Excel's hint on the first line, which is then blanked."""
    found = re.fullmatch(r'"?sep=([^\w"])"?[;,\t]*', lines[0] or "") if lines else None
    if found:
        lines[0] = None
    return found[1] if found else None


def _separator_of_names(lines: Sequence[str | None], names: Sequence[str]) -> str | None:
    """The one that parts a line into cells with all these names. A space must part quotes."""
    wanted = set(map(spelling, names))
    for separator in f"{_SEPARATORS} ":
        grid = delimited_grid(lines, separator)
        with suppress(InputError):  # under the wrong separator, a quote may not close
            for row in filter(None, grid.rows):
                cells = [cell for cell in map(grid.to_cell, row) if cell.quoted or separator != " "]
                if wanted <= {spelling(cell.text) for cell in cells}:
                    return separator
    return None


def _likeliest_separator(sample: str) -> str:
    """The one that leaves the most numbers in rows of several cells; a space is the last resort."""

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in _sample_rows(sample, separator) if len(row) > 1]
        return sum(cell.is_numeric for row in rows for cell in row[1:]), len(rows)

    scores = {separator: score(separator) for separator in _SEPARATORS if separator in sample}
    if not scores:
        return " "
    best = max(scores, key=scores.__getitem__)
    numbers, rows = scores[best]
    words = [[cell for cell in row if cell.text] for row in _sample_rows(sample, " ")]
    is_on_most_lines = rows > 1 and rows * 2 >= len(words)
    if best != ",":
        return best if numbers > 1 or is_on_most_lines else " "

    # In printed text, commas may be thousands separators or decimal marks.
    end_in_numbers = [sum(cell.is_numeric for cell in row[-2:]) == 2 for row in words[-3:]]
    if all(end_in_numbers) and re.search(r"(?m)\d +\d+,\d|\d,\d+ +\d[\d,]* *$", sample):
        return " "
    if rows > 1 and numbers > 1:
        return ","
    if is_on_most_lines and not any(end_in_numbers):
        return ","
    spaces_part_numbers = any(cell.is_numeric for row in words for cell in row[1:])
    return "," if rows and not spaces_part_numbers else " "


def _sample_rows(sample: str, separator: str) -> Iterator[list[InputCell]]:
    with suppress(InputError):  # the sample may end within a quote
        for row in filter(None, split_csv(sample.split("\n"), separator)):
            yield list(map(field_cell, row))
