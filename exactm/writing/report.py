"""How a result reads in a terminal and in Jupyter."""

from abc import ABC, abstractmethod

from gmpy2 import mpq

from exactm.quoting import for_terminal
from exactm.writing.escape import for_html
from exactm.writing.grid import html_grid, text_grid
from exactm.writing.rationals import SHOWN_DIGITS, abridged_fraction, fraction_text, readable

TextRows = list[list[str]]
Figures = dict[str, str]
Block = str | TextRows | Figures
"""Lines of prose, a table with a header, or values beside their names. None is escaped yet."""


class Listing(TextRows):
    """A grid of words, which all align to the left."""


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


def exact_figure(value: mpq, digits: int = SHOWN_DIGITS, full: bool = False) -> str:
    """A rounded decimal, and the fraction, which is abridged if long unless `full` is set.

    >>> exact_figure(mpq(1, 8))
    '0.125  (exactly 1/8)'
    """
    fraction = fraction_text(value) if full else abridged_fraction(value)
    return f"{readable(value, digits)}  (exactly {fraction})"


def _text(block: Block) -> str:
    if isinstance(block, str):
        return "\n".join(map(for_terminal, block.split("\n")))
    if isinstance(block, dict):
        return text_grid(list(block.items()), left=2)
    return text_grid(block, left=len(block[0]) if isinstance(block, Listing) else 1)


def _html(block: Block) -> str:
    if isinstance(block, list):
        return html_grid(block)
    if isinstance(block, dict):
        lines = [f"<b>{for_html(name)}</b> {for_html(value)}" for name, value in block.items()]
    else:
        lines = [for_html(line) for line in block.split("\n")]
    return f"<p>{'<br>'.join(lines)}</p>"
