"""Text to a grid, once it is freed of its wrapping and its separator is found."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from exactm.errors import InputError, TooLargeError
from exactm.reading.grid import TOO_MANY_CELLS, Cell, Grid, cell_of
from exactm.reading.options import Options
from exactm.reading.sources.delimited import split_rows
from exactm.tables.counts import MAX_CELLS

SAMPLE = 20_000  # characters that the separator is chosen on
_SEPARATORS = "\t;|,"
_MOST_LINES = MAX_CELLS + 100  # the long form has one for each count

_BARS = dict.fromkeys(map(ord, "│┆┃║"), "|")
_RULE = r"(?=.*(?:[-=─━═╌]{2}|___|- *\||\|[ :]*-))[-=+:|_ \t─-╿]+"
_FURNITURE = (
    r"# (A tibble|Groups):.*|shape: \(.*\)|\(\d+ rows\)|(Name: .*, )?dtype: \w+|>|>>>"
    r"|( *<(chr|int|dbl|fct|lgl|ord|char|num|fctr|date)>)+"
    r"|(\| +(str|cat|enum|bool|[iuf]\d+) +)+\|"
)
_CUT_SHORT = (
    r"(?m)^([#.…].*[ (]\d+ more (row|variable)|\[\d+ rows x \d+ col|.*Length: \d+, dtype)"
    r"|\d:.*\n *--- *\n|[│┆] … +[│┆]|-- omitted \d+ row|\d\]?\n *\.\.[. ]*\n.*\d"
    r"|  \.\.\.  [^.\n]*\n[^.\n]*  \.\.\.  "
)
_NOT_TEXT = {
    r"(?i)<table[\s>]": "an HTML table; copy it from a browser into a spreadsheet, and save it",
    r"\\begin\{(tabular|longtable)": "a LaTeX table; save the table that it was made from",
}


def text_grid(text: str, options: Options) -> Grid:
    """The grid of a whole text."""
    if len(re.findall(r"(?m)^.*\w", text)) > _MOST_LINES:
        raise TooLargeError(TOO_MANY_CELLS)
    for pattern, what in _NOT_TEXT.items():
        if re.search(pattern, text):
            raise InputError(f"it is {what} as CSV or xlsx")
    if re.search(_CUT_SHORT, text):
        raise InputError("the table was cut short when it was printed; save it as CSV instead")
    lines = _unwrapped(text)
    text = "\n".join(line for line in lines if line is not None)
    if array := _bracketed(text):
        return Grid(array, header=False, row_labels=False)

    if declared := _declared_separator(text):
        separator, lines[0] = declared, None
        text = text.partition("\n")[2]
    else:
        separator = _separator(text[:SAMPLE])
    if separator == " " or (separator == "|" and re.search(r"(?m)\d  +\d|^Total +\d", text)):
        from exactm.reading.sources.fixed_width import printed_grid, ruled_grid

        return (printed_grid if separator == " " else ruled_grid)(lines, options)

    if separator == "|":  # a bold number that opens a row is its label
        text = re.sub(r"(?m)^([| ]*)\*\*([\d.,]+)\*\*", r'\1"\2"', text)
    split = iter(split_rows(text, re.escape(separator)))
    rows = [None if line is None else next(split, []) for line in lines]
    if separator != "|":
        return Grid(rows, separator=separator)
    rows = [row and list(map(_without_emphasis, row)) for row in rows]
    return Grid(rows, header=_is_markdown_header(rows) or None, separator=separator)


def streamed_grid(start: str, rest: Iterable[str]) -> Grid:
    """The grid of a text that is too long to hold as cells. `start` is its first lines."""
    separator, lines = _declared_separator(start), start.splitlines(keepends=True)
    if separator:
        lines[0] = ""
    separator = separator or _separator(start)
    return Grid(_streamed(chain(lines, rest), separator), separator=separator)


def _streamed(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    import csv

    if separator == " ":
        lines = map(str.strip, lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} is not valid CSV: {error}") from None


def _unwrapped(text: str) -> list[str | None]:
    """The lines without colours, code fences or knitr's prefix. None stands for a rule."""
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colours
    if len(re.findall(r"(?m)^(##|#>) .*\d", text)) > 1:
        text = re.sub(r"(?m)^(##|#>) ?", "", text)
    lines = re.sub(r"(?m)^ *(```|~~~).*", "", text).translate(_BARS).split("\n")
    return [None if _is_drawn(line.strip()) else line for line in lines]


def _is_drawn(line: str) -> bool:
    if not 0 < len(line) < SAMPLE or ("," in line and ":" not in line):
        return False  # so a CSV file need not wait for the pattern to compile
    return re.fullmatch(f"{_RULE}|{_FURNITURE}", line) is not None


def _bracketed(text: str) -> list[Sequence[str] | None] | None:
    """The rows of an array as NumPy prints it."""
    array = r"\s*(?:[\w.]+\()?\[\s*((?:\[[^\[\]]*+\][\s,]*+)++)\](?:, *dtype=[\w.]+)?\)?\s*"
    if not (found := re.fullmatch(array, text)):
        return None
    rows = re.findall(r"\[([^\]]*)\]", found[1])
    return [row.split("," if "," in found[1] else None) for row in rows]


def _declared_separator(text: str) -> str | None:
    """Excel's hint on the first line."""
    found = re.match(r'"?sep=([^\w\n"])"?[;,\t]*(?=\n)', text)
    return found[1] if found else None


def _separator(sample: str) -> str:
    """The one that leaves the most numbers in rows of several cells; a space is the last resort."""

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in split_rows(sample, re.escape(separator)) if len(row) > 1]
        return sum(cell.is_numeric for row in rows for cell in row[1:]), len(rows)

    scores = {separator: score(separator) for separator in _SEPARATORS if separator in sample}
    if not scores:
        return " "
    best = max(scores, key=scores.__getitem__)
    numbers, rows = scores[best]
    words = [cells for row in split_rows(sample, " +") if (cells := [c for c in row if c.text])]
    on_most_lines = rows > 1 and rows * 2 >= len(words)
    if best != ",":
        return best if numbers > 1 or on_most_lines else " "
    # Commas may be thousands separators or decimal marks in printed text.
    aligned = [len(row) > 1 and row[-2].is_numeric and row[-1].is_numeric for row in words[-3:]]
    if re.search(r"(?m)\d +\d+,\d|\d,\d+ +\d[\d,]* *$", sample) and all(aligned):
        return " "
    spaced = any(cell.is_numeric for row in words for cell in row[1:])
    plausible = (rows > 1 and numbers > 1) or (on_most_lines and not any(aligned))
    return "," if plausible or (rows and not spaced) else " "


def _without_emphasis(cell: Cell) -> Cell:
    found = re.fullmatch(r"(__|[*_`])(.+)\1", cell.text)
    return cell_of(found[2]) if found else cell


def _is_markdown_header(rows: Sequence[Sequence[Cell] | None]) -> bool:
    """Whether a rule stands under the first row, which does not open with a count."""
    first = next((i for i, row in enumerate(rows) if row and len(row) > 1), len(rows))
    ruled = rows[first + 1 : first + 2] == [None] and None not in rows[first + 2 : first + 4]
    return ruled and not next((cell.is_count for cell in rows[first] or () if cell.text), True)
