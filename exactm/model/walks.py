"""The paper's recursions applied: to one table, and to every table of a design.

Every walk is a loop that holds one table, so none meets a recursion limit or grows in memory.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import product
from typing import NamedTuple

from gmpy2 import mpq

from exactm.model.closed_forms import ONE_SIDED_NORMALISER, number_of_tables
from exactm.model.recursions import one_sided_base, one_sided_step, two_sided_base, two_sided_step
from exactm.tables.design import Design
from exactm.tables.table import Counts, as_less, column_sums, swap_groups

SUCCESS, FAILURE, LAST = 0, 1, -1  # rows of a table


class Step(NamedTuple):
    """A table on a walk, and how its probability was reached."""

    table: Counts
    probability: mpq
    change: mpq | None
    """The factor of a two-sided step or the addend of a one-sided one; None at the base case."""


class Walker:
    """A table and its two-sided probability P, kept in step. It starts at the base case."""

    def __init__(self, sizes: Sequence[int], outcomes: int = 2) -> None:
        self.cells = [[0] * len(sizes) for _ in range(outcomes - 1)] + [list(sizes)]
        self.row_sums = [sum(row) for row in self.cells]
        self.probability = two_sided_base(sum(sizes), outcomes)

    @property
    def table(self) -> Counts:
        """A snapshot of the cells."""
        return tuple(map(tuple, self.cells))

    def move(self, group: int, source: int, target: int) -> mpq:
        """Change one trial of `group` from outcome `source` to `target`; return the factor."""
        cells, sums = self.cells, self.row_sums
        factor = two_sided_step(
            cells[target][group], cells[source][group], sums[target], sums[source]
        )
        self.probability *= factor
        self.shift(group, source, target, 1)
        return factor

    def shift(self, group: int, source: int, target: int, trials: int) -> None:
        """Move trials without touching the probability."""
        self.cells[source][group] -= trials
        self.cells[target][group] += trials
        self.row_sums[source] -= trials
        self.row_sums[target] += trials

    def copy(self) -> "Walker":
        """A walker that goes on from here on its own."""
        twin = copy(self)
        twin.cells, twin.row_sums = [row[:] for row in self.cells], self.row_sums[:]
        return twin


def probability(table: Counts, alternative: str = "two-sided") -> mpq:
    """The probability that the test `alternative` gives to `table`, by recursion."""
    if alternative == "two-sided":
        return _last(two_sided_path(table)).probability
    return ONE_SIDED_NORMALISER * _last(one_sided_path(as_less(table, alternative))).probability


def count_tables(design: Design) -> int:
    """How many tables a design has."""
    return int(number_of_tables(design.sizes, design.outcomes))


def null_distribution(design: Design) -> Iterator[tuple[Counts, mpq]]:
    """Every table of a design with its probability. The probabilities sum to 1."""
    if design.alternative == "two-sided":
        for walker in two_sided_tables(design.sizes, design.outcomes):
            yield walker.table, walker.probability
        return
    swapped = design.alternative == "greater"
    n1, n2 = reversed(design.sizes) if swapped else design.sizes
    for line in one_sided_lines(n1, n2):
        for step in line:
            table = swap_groups(step.table) if swapped else step.table
            yield table, ONE_SIDED_NORMALISER * step.probability


def two_sided_path(table: Counts) -> Iterator[Step]:
    """From the base case to `table`, one trial at a time."""
    walker = Walker(column_sums(table), len(table))
    yield Step(walker.table, walker.probability, None)
    for outcome, row in enumerate(table[:LAST]):
        for group, count in enumerate(row):
            for _ in range(count):
                factor = walker.move(group, LAST, outcome)
                yield Step(walker.table, walker.probability, factor)


def two_sided_tables(sizes: Sequence[int], outcomes: int) -> Iterator[Walker]:
    """One walker, yielded as it stands on each table of the design.

    The cells above the last row turn like the wheels of an odometer, each fed by the last row.
    """
    walker = Walker(sizes, outcomes)
    wheels = list(product(range(outcomes - 1), range(len(sizes))))
    # saved[k] is P of the present table with every wheel after the k-th at zero.
    saved = [walker.probability] * len(wheels)
    while True:
        yield walker
        # Turn the last wheel whose group has a trial to spare, and set those after it back to 0.
        for k in reversed(range(len(wheels))):
            outcome, group = wheels[k]
            if walker.cells[LAST][group] > 0:
                walker.probability = saved[k]
                walker.move(group, LAST, outcome)
                saved[k:] = [walker.probability] * (len(wheels) - k)
                break
            walker.shift(group, outcome, LAST, walker.cells[outcome][group])
        else:  # no wheel can turn
            return


def one_sided_path(table: Counts) -> Iterator[Step]:
    """From the base case to `table` by Proof 7 and then Proof 6. The probabilities are P⁻."""
    (s1, s2), _ = table
    for line in one_sided_lines(*column_sums(table)):
        start = next(line)
        yield start
        if start.table[SUCCESS][1] == s2:
            yield from (next(line) for _ in range(s1))
            return


def one_sided_lines(n1: int, n2: int) -> Iterator[Iterator[Step]]:
    """P⁻ of every table, in lines of fixed s2 from n2 down to 0, each with s1 from 0 up to n1.

    P⁻ rises along each line, and from the start of one line to the start of the next.
    """
    # The two enlarged tables that Proofs 6 and 7 add, carried along by Proof 2.
    extra_success, extra_failure = Walker((n1 + 1, n2)), Walker((n1, n2 + 1))
    for _ in range(n2):  # to the one-sided base case, where all of group 2 succeeds
        extra_success.move(1, FAILURE, SUCCESS)
        extra_failure.move(1, FAILURE, SUCCESS)
    start = Step(((0, n2), (n1, 0)), one_sided_base(n1, n2), None)
    for s2 in range(n2, 0, -1):
        yield _one_sided_line(start, extra_success.copy())
        # Proof 7: a success of group 2 becomes a failure.
        p_minus = one_sided_step(start.probability, extra_failure.probability, n2)
        start = Step(((0, s2 - 1), (n1, n2 - s2 + 1)), p_minus, p_minus - start.probability)
        extra_success.move(1, SUCCESS, FAILURE)
        extra_failure.move(1, SUCCESS, FAILURE)
    yield _one_sided_line(start, extra_success)


def _one_sided_line(step: Step, extra_success: Walker) -> Iterator[Step]:
    """Proof 6, again and again: a failure of group 1 becomes a success."""
    (_, s2), (n1, f2) = step.table
    yield step
    for s1 in range(1, n1 + 1):
        extra_success.move(0, FAILURE, SUCCESS)
        p_minus = one_sided_step(step.probability, extra_success.probability, n1)
        step = Step(((s1, s2), (n1 - s1, f2)), p_minus, p_minus - step.probability)
        yield step


def _last(steps: Iterator[Step]) -> Step:
    return deque(steps, maxlen=1)[0]
