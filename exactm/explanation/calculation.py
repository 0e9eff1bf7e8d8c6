"""The numbers of an explanation: the steps of the paper's recursions, and the terms of the tail.

The steps follow the path of `model.walks`, but here it can be joined at any step, so that the two
ends of a path of a million steps cost no more than those of a short one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from gmpy2 import mpq

from exactm.inference.distribution import every_entry
from exactm.inference.result import Result
from exactm.inference.significance import exact_probability
from exactm.model import lattice
from exactm.model.closed_forms import ONE_SIDED_NORMALISER
from exactm.model.recursions import one_sided_base, one_sided_step, two_sided_base, two_sided_step
from exactm.model.walks import FAILURE, SUCCESS
from exactm.planning.limits import NO_LIMITS
from exactm.tables.table import Counts, Table, column_sums


class Move(NamedTuple):
    """One trial of `group` changes from outcome `source` to `target`. All three count from 0."""

    group: int
    source: int
    target: int


@dataclass(frozen=True)
class RecursionStep:
    """A table on the path to the observed one. Step 0 is the base case, with no move or change.

    Two-sided, `change` is the factor on the step before. One-sided, it is the addend, and
    `probability` is the paper's P⁻, which has yet to be doubled.
    """

    number: int
    table: Counts
    probability: mpq
    move: Move | None = None
    change: mpq | None = None


@dataclass(frozen=True)
class TailTerm:
    """The `number`-th table of the tail, from the least probable, and the sum up to it."""

    number: int
    table: Counts
    probability: mpq
    total: mpq


def kept(length: int, most: int) -> list[range]:
    """The runs of positions to show, `most` positions in all.

    >>> kept(4, 5), kept(100, 5)
    ([range(0, 4)], [range(0, 2), range(97, 100)])
    """
    if length <= most:
        return [range(length)]
    return [range(most // 2), range(length - most + most // 2, length)]


def tail_terms(result: Result, most: int) -> tuple[TailTerm, ...]:
    """Every term of the p-value, or the first and the last ones, `most` in all."""
    entries = every_entry(result.labelled.design(result.alternative))
    tail = [entry for entry in entries if entry.probability <= result.statistic]
    # The observed table comes last, after the tables that tie with it.
    tail.sort(key=lambda entry: (entry.probability, entry.table == result.table))
    totals = list(accumulate(entry.probability for entry in tail))
    shown = (i for run in kept(len(tail), most) for i in run)
    return tuple(TailTerm(i + 1, tail[i].table, tail[i].probability, totals[i]) for i in shown)


def higher_and_lower(alternative: str) -> tuple[int, int]:
    """The group where a one-sided null makes the first outcome likelier, and the other group."""
    return (0, 1) if alternative == "less" else (1, 0)


def enlarged(table: Counts, move: Move) -> Counts:
    """The table after a move, with the trial that moved also left in its old cell."""
    cells = [list(row) for row in table]
    cells[move.source][move.group] += 1
    return tuple(map(tuple, cells))


class RecursionPath:
    """The legs from the base case to `table`: each is a move, and how often it is made."""

    def __init__(self, table: Table, alternative: str) -> None:
        self.table, self.design = table.counts, table.design(alternative)
        self.two_sided = alternative == "two-sided"
        if self.two_sided:
            last = len(self.table) - 1
            moves = [Move(j, last, i) for i in range(last) for j in range(len(self.design.sizes))]
        else:
            higher, lower = higher_and_lower(alternative)
            moves = [Move(lower, SUCCESS, FAILURE), Move(higher, FAILURE, SUCCESS)]
        self.legs = [(move, self.table[move.target][move.group]) for move in moves]
        self.length = sum(times for _, times in self.legs)

    def steps(self, most: int) -> tuple[RecursionStep, ...]:
        """Every step, or the first and the last ones, `most` in all."""
        return tuple(step for run in kept(self.length + 1, most) for step in self._walk(run))

    def _walk(self, numbers: range) -> Iterator[RecursionStep]:
        step = self._base_case() if numbers.start == 0 else self._joined(numbers.start - 1)
        for number in numbers:
            if number > 0:
                step = self._after(step)
            yield step

    def _base_case(self) -> RecursionStep:
        if self.two_sided:
            value = two_sided_base(self.design.total, self.design.outcomes)
        else:
            value = one_sided_base(*self.design.sizes)
        return RecursionStep(0, self._table_at(0), value)

    def _joined(self, number: int) -> RecursionStep:
        """A step in the middle of the path, from the closed form."""
        table = self._table_at(number)
        if self.two_sided:
            return RecursionStep(number, table, _two_sided(table))
        # This costs less than the p-value, which has passed the caller's limits.
        doubled = exact_probability(Table(table), self.design.alternative, NO_LIMITS)
        return RecursionStep(number, table, doubled / ONE_SIDED_NORMALISER)

    def _after(self, before: RecursionStep) -> RecursionStep:
        number = before.number + 1
        table, move = self._table_at(number), self._move_at(number)
        if self.two_sided:
            target, source = before.table[move.target], before.table[move.source]
            change = two_sided_step(
                target[move.group], source[move.group], sum(target), sum(source)
            )
            return RecursionStep(number, table, before.probability * change, move, change)
        size = self.design.sizes[move.group]
        value = one_sided_step(before.probability, _two_sided(enlarged(table, move)), size)
        return RecursionStep(number, table, value, move, value - before.probability)

    def _table_at(self, number: int) -> Counts:
        """Undo the later moves, starting from the observed table."""
        cells, later = [list(row) for row in self.table], self.length - number
        for (group, source, target), times in reversed(self.legs):
            undone = min(times, later)
            cells[target][group] -= undone
            cells[source][group] += undone
            later -= undone
        return tuple(map(tuple, cells))

    def _move_at(self, number: int) -> Move:
        ends = accumulate(times for _, times in self.legs)
        return next(move for (move, _), end in zip(self.legs, ends, strict=True) if number <= end)


def _two_sided(table: Counts) -> mpq:
    """By rows, since the columns' multinomials can be far longer than the probability."""
    return mpq(lattice.paths(table), lattice.two_sided_denominator(column_sums(table), len(table)))
