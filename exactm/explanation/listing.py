"""The steps and the terms of the tail, in rows and columns."""

from collections.abc import Iterable, Iterator, Sequence

from exactm.explanation import formulas
from exactm.explanation.calculation import RecursionStep, TailTerm, enlarged
from exactm.explanation.document import DocumentPart, Tabular
from exactm.tables.table import Counts, column_sums, inline

_LONGEST_TABLE = 36  # characters

Columns = dict[str, list[str]]
"""The cells under each heading."""


def named(table: Counts) -> str:
    """A table inside a line, as the command reads it."""
    return f"`{inline(table)}`"


def is_small(table: Counts) -> bool:
    """Whether a table fits inside a line."""
    return len(inline(table)) <= _LONGEST_TABLE


def two_sided_steps(steps: Sequence[RecursionStep]) -> Iterator[DocumentPart]:
    """Each step with its factor."""
    moves = [(step.table, step.move) for step in steps if step.move]
    columns = {"$j$": [str(move.group + 1) for _, move in moves]}
    if len(steps[0].table) > 2:
        columns["$i$"] = [str(move.target + 1) for _, move in moves]
    columns |= _tables("$T_k$", [step.table for step in steps])
    columns["factor"] = _math(formulas.factor(table, move) for table, move in moves)
    return _steps(steps, columns, "P")


def one_sided_steps(steps: Sequence[RecursionStep], symbol: str) -> Iterator[DocumentPart]:
    """Each step with its enlarged table and its addend."""
    moves = [(step.table, step.move) for step in steps if step.move]
    sizes = [column_sums(table)[move.group] for table, move in moves]
    columns = {
        "$j$": [str(move.group + 1) for _, move in moves],
        **_tables("$T_k$", [step.table for step in steps]),
        **_tables("$E$", [enlarged(table, move) for table, move in moves]),
        "term added": _math(formulas.addends([step.change for step in steps[1:]], sizes)),
    }
    return _steps(steps, columns, symbol)


def tail(terms: Sequence[TailTerm]) -> Tabular:
    """Each table of the tail with the sum so far."""
    *others, observed = terms
    marks = ["tie" if term.probability == observed.probability else "" for term in others]
    columns = {
        **_tables("table", [term.table for term in terms]),
        "probability": _math(formulas.column([term.probability for term in terms])),
        "sum so far": _math(formulas.column([term.total for term in terms])),
        "": [*marks, "$T$"],
    }
    return _grid("term", [term.number for term in terms], columns)


def _steps(steps: Sequence[RecursionStep], columns: Columns, symbol: str) -> Iterator[DocumentPart]:
    length = steps[-1].number
    if length == 0:
        yield "Here $T$ is the base case itself, so no step is needed."
        return
    arrival = f"Step {length:,} reaches the observed table $T$."
    if len(steps) <= length:
        arrival += " The middle of the path is left out."
    yield arrival
    # The base case has no move, so those columns start with an empty cell.
    columns = {name: [""] * (len(steps) - len(cells)) + cells for name, cells in columns.items()}
    columns[f"${symbol}(T_k)$"] = _math(formulas.column([step.probability for step in steps]))
    yield _grid("$k$", [step.number for step in steps], columns)


def _grid(counter: str, numbers: Sequence[int], columns: Columns) -> Tabular:
    """Numbered rows, with dots where some are left out."""
    lines, expected = [[counter, *columns]], numbers[0]
    for number, *cells in zip(numbers, *columns.values(), strict=True):
        if number != expected:
            lines.append(["...", *[""] * len(columns)])
        lines.append([str(number), *cells])
        expected = number + 1
    return Tabular(lines)


def _tables(heading: str, tables: Sequence[Counts]) -> Columns:
    """A column of tables, unless they are too long for one."""
    return {heading: list(map(named, tables))} if all(map(is_small, tables)) else {}


def _math(cells: Iterable[str]) -> list[str]:
    return [f"${cell}$" for cell in cells]
