"""How a result reads in a terminal and in Jupyter."""

from abc import ABC, abstractmethod

from gmpy2 import mpq

from exactm.inference.hypotheses import null_in_words, orientation_in_words
from exactm.tables.table import Table
from exactm.writing.escape import for_html, for_terminal
from exactm.writing.grid import html_grid, text_grid
from exactm.writing.rationals import abridged_fraction, readable

Grid = list[list[str]]
Figures = dict[str, str]
Block = str | Grid | Figures
"""Lines of prose, a table with a header, or values beside their names. None is escaped yet."""


class Report(ABC):
    """A result that is shown as a title and then blocks."""

    @abstractmethod
    def _blocks(self) -> list[Block]: ...

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        title, *blocks = map(_html, self._blocks())
        return f"<div><div style='font-weight: bold'>{title}</div>{''.join(blocks)}</div>"


def as_text(blocks: list[Block]) -> str:
    """The blocks, inert and aligned for a terminal."""
    return "\n\n".join(map(_text, blocks))


def table_blocks(table: Table, alternative: str = "two-sided") -> list[Block]:
    """The table as it was understood, and the null hypothesis."""
    remarks = [
        orientation_in_words(table),
        *(f"Note: {note}." for note in table.notes),
        f"Null hypothesis: {null_in_words(table, alternative)}.",
    ]
    return [table.grid(), "\n".join(map(for_terminal, remarks))]


def exact_figure(value: mpq) -> str:
    """A rounded decimal, and the fraction.

    >>> exact_figure(mpq(1, 8))
    '0.125  (exactly 1/8)'
    """
    return f"{readable(value)}  (exactly {abridged_fraction(value)})"


def _text(block: Block) -> str:
    if isinstance(block, str):
        return "\n".join(map(for_terminal, block.split("\n")))
    if isinstance(block, dict):
        return text_grid(list(block.items()), left=2)
    return text_grid(block)


def _html(block: Block) -> str:
    if isinstance(block, list):
        return html_grid(block)
    if isinstance(block, dict):
        lines = [f"<b>{for_html(name)}</b> {for_html(value)}" for name, value in block.items()]
    else:
        lines = [for_html(line) for line in block.split("\n")]
    return f"<p>{'<br>'.join(lines)}</p>"
