"""The steps and the tables that count, as grids."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from exactm.explanation import formulas
from exactm.explanation.document import Block, Grid
from exactm.explanation.route import Step, enlarged
from exactm.explanation.terms import Term
from exactm.tables.table import Counts, inline

_LONGEST_TABLE = 36  # characters

_Row = TypeVar("_Row", bound=Step | Term)


def named(table: Counts) -> str:
    """A table inside a line, as the command reads it."""
    return f"`{inline(table)}`"


def is_small(table: Counts) -> bool:
    """Whether a table fits inside a line."""
    return len(inline(table)) <= _LONGEST_TABLE


def two_sided_steps(steps: Sequence[Step]) -> Iterator[Block]:
    """Each step with its factor."""
    columns: dict[str, Callable[[Step], str]] = {"$j$": _group}
    if len(steps[0].table) > 2:
        columns["$i$"] = lambda step: str(step.move.target + 1) if step.move else ""
    columns["$T_k$"] = _table
    columns["factor"] = lambda s: f"${formulas.factor(s.table, s.move)}$" if s.move else ""
    return _steps(steps, columns | {"$P(T_k)$": _probability})


def one_sided_steps(steps: Sequence[Step], symbol: str) -> Iterator[Block]:
    """Each step with its enlarged table and its addend."""
    columns: dict[str, Callable[[Step], str]] = {
        "$j$": _group,
        "$T_k$": _table,
        "$E$": _enlarged,
        "addend": lambda s: f"${formulas.addend(s.table, s.move, s.change)}$" if s.move else "",
    }
    return _steps(steps, columns | {f"${symbol}(T_k)$": _probability})


def tail(terms: Sequence[Term]) -> Grid:
    """Each table that counts with the sum so far."""
    observed = terms[-1]
    columns: dict[str, Callable[[Term], str]] = {
        "table": _table,
        "probability": _probability,
        "sum so far": lambda term: f"${formulas.cell(term.total)}$",
        "": lambda t: "$T$" if t is observed else "tie" * (t.probability == observed.probability),
    }
    return _grid("term", terms, columns)


def _steps(steps: Sequence[Step], columns: dict[str, Callable[[Step], str]]) -> Iterator[Block]:
    length = steps[-1].number
    if length == 0:
        yield "Here $T$ is the base case itself, so no step is needed."
        return
    abridged = " The middle is left out, and the list resumes from the closed form."
    yield f"The way ends at $T = T_{{{length}}}$.{abridged * (len(steps) <= length)}"
    yield _grid("$k$", steps, columns)


def _grid(counter: str, rows: Sequence[_Row], columns: dict[str, Callable[[_Row], str]]) -> Grid:
    """Numbered rows, with dots where some are left out. Tables that are too long go too."""
    if not all(is_small(each.table) for each in rows):
        columns = {name: cell for name, cell in columns.items() if cell not in (_table, _enlarged)}
    lines, expected = [[counter, *columns]], rows[0].number
    for row in rows:
        if row.number != expected:
            lines.append(["...", *[""] * len(columns)])
        lines.append([str(row.number), *(cell(row) for cell in columns.values())])
        expected = row.number + 1
    return Grid(lines)


def _group(step: Step) -> str:
    return str(step.move.group + 1) if step.move else ""


def _table(row: Step | Term) -> str:
    return named(row.table)


def _enlarged(step: Step) -> str:
    return named(enlarged(step.table, step.move)) if step.move else ""


def _probability(row: Step | Term) -> str:
    return f"${formulas.cell(row.probability)}$"
