"""The words of a printed line, each with its place."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from exactm.reading.cells import BLANKS, EMPTY, InputCell, cell_of

_WORD = r'"((?:[^"]|"")*)"(?!\S)|\d[\d.,]*(?: ?/ ?\d+)? *\( *[\d.,·]+ ?%?\)|\d+ / \d+|[^ ]+'


class PrintedWord(NamedTuple):
    """A run of characters between spaces, or in quotes. `41 (83.7%)` is one too."""

    start: int
    end: int
    cell: InputCell


WordsByLine = dict[int, list[PrintedWord]]
CellsByLine = dict[int, list[InputCell]]


def words_of(texts: Sequence[str | None]) -> WordsByLine:
    """The words of each line that is no rule."""
    lines = {i: _words(text) for i, text in enumerate(texts) if text is not None}
    if any(word.cell.is_count for line in lines.values() for word in line):
        return lines
    # Quotes around every number say nothing of which ones are labels.
    return {i: [w._replace(cell=cell_of(w.cell.text)) for w in line] for i, line in lines.items()}


def join(words: Sequence[PrintedWord]) -> InputCell:
    """The one cell that they make."""
    if len(words) < 2:
        return words[0].cell if words else EMPTY
    return cell_of(" ".join(word.cell.text for word in words))


def as_prose(lines: WordsByLine) -> CellsByLine:
    """Each line as one cell."""
    return {i: [join(line)] if line else [] for i, line in lines.items()}


def holds_two_counts(cell: InputCell) -> bool:
    """Whether words were joined that cannot be one cell. `1 234` can."""
    return cell.kind == "word" and re.fullmatch(r"(.* )?[\d.,]+ [\d.,]+", cell.text) is not None


def _words(text: str) -> list[PrintedWord]:
    text = re.sub(r"^( *\d+):(?!\S)", r"\1 ", text.expandtabs())  # as data.table numbers its rows
    words = []
    for found in re.finditer(_WORD, text.rstrip(BLANKS)):
        if found[1] is None:
            cell = cell_of(found[0])
        else:
            cell = cell_of(found[1].replace('""', '"'))._replace(quoted=True)
        words.append(PrintedWord(*found.span(), cell))
    return words
