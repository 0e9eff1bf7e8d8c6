"""What `power` returns, and how it reads."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gmpy2 import mpq

from exactm.error_rates.performance import (
    FEWER_THETAS,
    Performance,
    TwoByTwoPerformance,
    figure_text,
)
from exactm.error_rates.thetas import Thetas, as_thetas, thetas_in_words
from exactm.planning.costs.error_rate_costs import with_powers
from exactm.planning.limits import Cost
from exactm.tables.design import Design
from exactm.writing.rationals import abridged_fraction, fraction_text, readable
from exactm.writing.report import Block, Report, TextRows, as_text

_DIGITS = 6
_ROC_HEADER = ["average Type I error", "average power"]
_LEGEND = (
    "Power is the probability of rejecting when each group has its own outcome probabilities.\n"
    "Type I error is the probability of rejecting when all groups have the same ones.\n"
    "Averages are over a uniform prior. At equal probabilities, all outcomes are equally likely."
)
_NO_WORST_CASE = "Other outcome probabilities may give a higher Type I error rate."
_WORST_CASE = "The worst rate is the certified maximum over theta, the probability of success."
_ONE_SIDED = "The one-sided nulls exclude equality, so equal groups often reject them."
_SIMULATED = "These are estimates, with 99% confidence intervals. The seed is {seed}."


@dataclass(frozen=True, repr=False, kw_only=True)
class PowerStudy(Report, Mapping[str, Performance]):
    """The `Performance` of each test, by name.

    Attributes
    ----------
    sizes, outcomes, alpha
        As they were given.
    seed : int or None
        That of the simulation, or None if the figures are exact.
    notes : tuple of str
        What was left out or done another way, and why.
    """

    sizes: tuple[int, ...]
    outcomes: int
    alpha: mpq
    seed: int | None
    notes: tuple[str, ...]
    _tests: dict[str, Performance] = field(hash=False)
    _points: tuple[Thetas, ...]

    def __getitem__(self, name: str) -> Performance:
        return self._tests[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tests)

    def __len__(self) -> int:
        return len(self._tests)

    def to_dict(self, thetas: Iterable[Any] = ()) -> dict[str, Any]:
        """What `exactm power --json` prints, with the power at each of `thetas` as well."""
        points = self._with(thetas)
        return {
            "sizes": list(self.sizes),
            "outcomes": self.outcomes,
            "alpha": fraction_text(self.alpha),
            "method": "exact" if self.seed is None else "Monte Carlo",
            "seed": self.seed,
            "notes": list(self.notes),
            "tests": {name: test._record(points) for name, test in self.items()},
        }

    def report(self, thetas: Iterable[Any] = (), *, roc: bool = False) -> str:
        """The summary, and the power at each of `thetas`. For 2×2, the regions and ROC points."""
        blocks, tests = self._blocks(thetas), self._two_by_two()
        if not tests:
            if roc:
                blocks.append("ROC points are listed only for a 2x2 design within exact reach.")
            return as_text(blocks)
        blocks.append("Rejection regions: with x successes in group 1, reject at these in group 2")
        blocks.append(_regions(tests))
        if roc:
            for test in tests:
                points = [[readable(size), readable(power)] for size, power in test.roc]
                blocks += [f"ROC points: {test.title}", [_ROC_HEADER, *points]]
        return as_text(blocks)

    def _blocks(self, thetas: Iterable[Any] = ()) -> list[Block]:
        blocks = [self._title(), *self._summary(), *self.notes]
        for point in self._with(thetas):
            powers = {test.title: figure_text(test._power.at(point)) for test in self.values()}
            blocks += [f"Power at {thetas_in_words(point)}", powers]
        return blocks

    def _title(self) -> str:
        *others, last = self.sizes
        if len(self.sizes) > 2 and len(set(self.sizes)) == 1:
            design = f"{len(self.sizes)} groups of {last}"
        else:
            design = f"groups of {', '.join(map(str, others))} and {last}"
        if self.outcomes > 2:
            design += f" with {self.outcomes} outcomes"
        kind = "Exact" if self.seed is None else "Simulated"
        level = readable(self.alpha)
        return f"{kind} power and Type I error for {design}, rejecting at p <= {level}"

    def _summary(self) -> list[Block]:
        if self.seed is not None:
            legend = [_LEGEND, _NO_WORST_CASE, _SIMULATED.format(seed=self.seed)]
            return [self._grid("test", repr), "\n".join(legend)]
        decimals, fractions = self._grid("test", _short), self._grid("exactly", abridged_fraction)
        tests = self._two_by_two()
        if not tests:
            return [decimals, fractions, "\n".join([_LEGEND, _NO_WORST_CASE])]
        worst = [["worst", "near"], ["Type I error", "theta"]]
        for test in tests:
            worst.append([test.worst_size.decimal(_DIGITS), readable(test.worst_size.theta, 3)])
        return [
            [left + right for left, right in zip(decimals, worst, strict=True)],
            fractions,
            "\n".join([_LEGEND, _WORST_CASE, _ONE_SIDED]),
            "Calibrated: the largest rejection region whose worst Type I error rate is at most "
            + readable(self.alpha),
            _calibrated(tests),
        ]

    def _grid(self, corner: str, show: Callable[[Any], str]) -> TextRows:
        """The three figures that every study has, under a header of two lines."""
        rows = [
            ["", "average", "average", "Type I error at"],
            [corner, "power", "Type I error", "equal probabilities"],
        ]
        for test in self.values():
            figures = test.average_power, test.average_size, test.size_at_equal_shares
            rows.append([test.title, *map(show, figures)])
        return rows

    def _two_by_two(self) -> list[TwoByTwoPerformance]:
        return [test for test in self.values() if isinstance(test, TwoByTwoPerformance)]

    def _with(self, thetas: Iterable[Any]) -> list[Thetas]:
        """The study's own points and these, if the power at all of them is within the limits."""
        design, power = Design(self.sizes, self.outcomes), self["m-test"]._power
        points = [*self._points, *(as_thetas(theta, design) for theta in thetas)]
        total = with_powers(Cost(0), list(map(power.cost, points)), len(self))
        power.limits.enforce("the power at the given theta", total, FEWER_THETAS)
        return points


def _short(value: mpq) -> str:
    return readable(value, _DIGITS)


def _calibrated(tests: Sequence[TwoByTwoPerformance]) -> TextRows:
    rows = [["test", "reject at p <=", "worst Type I error", "average power", "exactly"]]
    for test in tests:
        held = test.calibrated
        power = _short(held.average_power), abridged_fraction(held.average_power)
        rows.append([test.title, held.decimal, held.worst_size.decimal(_DIGITS), *power])
    return rows


def _regions(tests: Sequence[TwoByTwoPerformance]) -> TextRows:
    rows = [[str(x)] for x in range(tests[0].sizes[0] + 1)]
    for test in tests:
        lines: list[list[int]] = [[] for _ in rows]
        for x, y in test.region:
            lines[x].append(y)
        for row, line in zip(rows, lines, strict=True):
            row.append(_runs(line))
    return [["x", *(test.title for test in tests)], *rows]


def _runs(numbers: list[int]) -> str:
    """Rising numbers, with each unbroken run as a range.

    >>> _runs([0, 1, 2, 7]), _runs([])
    ('0-2, 7', 'none')
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    if not runs:
        return "none"
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
