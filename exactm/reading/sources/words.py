"""The words of a printed line, each with its place."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from exactm.reading.grid import BLANKS, EMPTY, Cell, cell_of

_WORD = r'"((?:[^"]|"")*)"(?!\S)|\d[\d.,]*(?: ?/ ?\d+)? *\( *[\d.,·]+ ?%?\)|\d+ / \d+|[^ ]+'


class Word(NamedTuple):
    """A run of characters between spaces, or in quotes. `41 (83.7%)` is one too."""

    start: int
    end: int
    cell: Cell


Lines = dict[int, list[Word]]
Rows = dict[int, list[Cell]]
"""Both go by the number of the line."""


def words_of(texts: Sequence[str | None]) -> Lines:
    """The words of each line that is no rule."""
    lines = {
        i: [Word(*m.span(), _cell(m)) for m in re.finditer(_WORD, text.expandtabs().rstrip(BLANKS))]
        for i, text in enumerate(texts)
        if text is not None
    }
    if any(word.cell.is_count for line in lines.values() for word in line):
        return lines
    return {i: [w._replace(cell=cell_of(w.cell.text)) for w in line] for i, line in lines.items()}


def join(words: Sequence[Word]) -> Cell:
    """The one cell that they make."""
    if len(words) < 2:
        return words[0].cell if words else EMPTY
    return cell_of(" ".join(word.cell.text for word in words))


def holds_two_counts(cell: Cell) -> bool:
    """Whether words were joined that cannot be one cell. `1 234` can."""
    return cell.kind == "word" and re.fullmatch(r"(.* )?[\d.,]+ [\d.,]+", cell.text) is not None


def _cell(found: re.Match[str]) -> Cell:
    if found[1] is None:
        is_row_number = re.fullmatch(r" *\d+:", found.string[: found.end()])  # as in data.table
        return cell_of(found[0][:-1] if is_row_number else found[0])
    return cell_of(found[1].replace('""', '"'))._replace(quoted=True)
