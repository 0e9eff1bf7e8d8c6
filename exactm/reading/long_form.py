"""The long form, as R's `as.data.frame(table)` makes it: outcome, group and count on each row."""

from itertools import product

from exactm.errors import InputError
from exactm.reading.cells import Cell, Row
from exactm.reading.labels import numbers_rows
from exactm.writing.escape import quoted

_COUNT_NAMES = {"freq", "frequency", "count", "counts", "n", "size", "0"}


def widen(rows: list[Row]) -> tuple[list[Row], list[str]] | None:
    """The same counts under a header and beside row labels, or None if they are not long form."""
    names = rows[0].cells[-3:] if _is_header(rows) else []
    body = rows[bool(names) :]
    if len(body) < 3 or len(body[0].cells) not in (3, 4):
        return None
    if len(body[0].cells) == 4 and not (names and numbers_rows([row.cells[0] for row in body])):
        return None  # a fourth column can only be the rows' numbers
    firsts, seconds, counts = zip(*(row.cells[-3:] for row in body), strict=True)
    if not _is_long(firsts, seconds, names):
        return None
    if names and (names[0].text.lower() == "group" or names[1].text.lower() == "outcome"):
        firsts, seconds, names = seconds, firsts, [names[1], names[0]]

    cells: dict[tuple[str, str], Cell] = {}
    for row, first, second, count in zip(body, firsts, seconds, counts, strict=True):
        if not (first.text and second.text):
            raise InputError(f"line {row.line} lacks a label")
        if (first.text, second.text) in cells:
            raise InputError(
                f"line {row.line} repeats the pair {quoted(first.text)}, {quoted(second.text)}"
            )
        cells[first.text, second.text] = count
    outcomes, groups = (dict.fromkeys(labels) for labels in zip(*cells, strict=True))

    sources = [quoted(name.text) for name in names] or ["the first column", "the second"]
    notes = [f"the long form was read with rows from {sources[0]} and columns from {sources[1]}"]
    # An absent pair is not taken for 0, since a mistyped label looks the same.
    for outcome, group in product(outcomes, groups):
        if (outcome, group) not in cells:
            raise InputError(
                f"the count of the pair {quoted(outcome)}, {quoted(group)} is missing; add a line "
                "with the count 0, or correct the labels"
            )
    wide = [[Cell(""), *map(Cell, groups)]]
    wide += [[Cell(i), *(cells[i, j] for j in groups)] for i in outcomes]
    return [Row(0, cells) for cells in wide], notes


def _is_header(rows: list[Row]) -> bool:
    """pandas names a count that has no name 0. Then the other names show that it is a header."""
    *factors, count = rows[0].cells[-3:]
    below = {cell.text for row in rows[1:] for cell in row.cells}
    unique = all(cell.is_word and cell.text not in below for cell in factors)
    return count.is_word or (count.text == "0" and unique)


def _is_long(firsts: tuple[Cell, ...], seconds: tuple[Cell, ...], names: list[Cell]) -> bool:
    outcomes, groups = len(set(firsts)), len(set(seconds))
    if max(outcomes, groups) == len(firsts):
        return False  # labels repeat in the long form
    if all(cell.is_word for cell in seconds) or (names and names[-1].text.lower() in _COUNT_NAMES):
        return True
    every_pair_once = (
        outcomes * groups == len(set(zip(firsts, seconds, strict=True))) == len(firsts)
    )
    return every_pair_once and (bool(names) or firsts[0].is_word)
