"""Size and power by simulation, for designs past exact reach."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from gmpy2 import mpq

from exactm.comparison.draws import (
    MOST_TRIALS,
    TIE,
    Integers,
    as_extreme,
    batch_sizes,
    counted,
    drawing_seconds,
    log_fisher_bounds,
    scores,
)
from exactm.error_rates.performance import Performance, Rejection
from exactm.error_rates.rankings import TITLES
from exactm.error_rates.thetas import Shares, equal_shares
from exactm.errors import InputError
from exactm.monte_carlo.rate import CONFIDENCE, Rate
from exactm.planning.limits import Cost
from exactm.planning.rough import describe
from exactm.progress import Progress
from exactm.tables.design import Design
from exactm.writing.rationals import nearest_double, readable

Source = Shares | Literal["null", "alternative"]
"""Where the shares of each draw come from."""

_HALF_THE_RISK = (1 + CONFIDENCE) / 2  # for the threshold, and again for the rate beyond it
_FEWEST_IN_TAIL = 10
_FISHER_TAIL = 20  # how many of a table's own draws make up its tail at the level


@dataclass(frozen=True)
class Simulation:
    """A design, a level, and how to draw."""

    design: Design
    alpha: mpq
    draws: int
    seed: int

    def study(self, limit: Cost, progress: Progress) -> dict[str, Performance]:
        """The m-test, and Fisher's test if NumPy can draw from its null."""
        if self.alpha * self.draws < _FEWEST_IN_TAIL:
            raise InputError(
                f"{self.draws:,} draws are too few to simulate {describe(self.design)} at the "
                f"level {readable(self.alpha)}: --draws times the level must be "
                f"{_FEWEST_IN_TAIL} or more"
            )
        chances = {"m-test": partial(self._m_test, self._thresholds())}
        if self.design.total <= MOST_TRIALS:
            chances["fisher"] = partial(self._fisher)
        tests: dict[str, Performance] = {}
        for name, chance in chances.items():
            rates = []
            for source in "alternative", "null", equal_shares(self.design):
                rates.append(chance(source))
                progress((len(tests) + len(rates) / 3) / len(chances))
            tests[name] = Performance(
                title=TITLES[name],
                sizes=self.design.sizes,
                outcomes=self.design.outcomes,
                average_power=rates[0],
                average_size=_at_most(rates[1], self.alpha),
                size_at_equal_shares=rates[2],
                _rejection=Rejection(chance, self.chance_cost, limit),
            )
        return tests

    def note(self) -> str:
        """What became of Fisher's test."""
        if self.design.total > MOST_TRIALS:
            return "Fisher's test is left out: it cannot be simulated for a billion trials or more."
        return (
            f"Fisher's test takes each table's p-value from {self._inner - 1:,} draws with its "
            "margins.\nThat lowers its figures, and their intervals do not allow for it."
        )

    def cost(self) -> Cost:
        """Of `study`. Under the null, most of Fisher's draws stop early."""
        return Cost(drawing_seconds(34 * self.draws, self._cells), self.draws * 3e-8)

    def chance_cost(self, shares: Shares) -> Cost:
        """Of one test's power, on average over the two."""
        return Cost(drawing_seconds(11 * self.draws, self._cells))

    @property
    def _cells(self) -> int:
        return self.design.outcomes * len(self.design.sizes)

    @property
    def _inner(self) -> int:
        """The draws behind one p-value of Fisher's, the table itself included."""
        return max(int(-(-_FISHER_TAIL // self.alpha)), 400)

    def _tables(self, source: Source, draws: int, stream: int) -> Iterator[Integers]:
        generator = np.random.default_rng([stream, self.seed])
        sizes, flat = self.design.sizes, np.ones(self.design.outcomes)
        for batch in batch_sizes(draws, self._cells):
            if isinstance(source, str):
                shares = generator.dirichlet(flat, (batch, 1 if source == "null" else len(sizes)))
            else:
                shares = np.array([list(map(nearest_double, group)) for group in source])
            yield generator.multinomial(sizes, shares, (batch, len(sizes))).swapaxes(1, 2)

    def _thresholds(self) -> tuple[float, float, float]:
        """The null's upper alpha quantile of the score: a bound, an estimate, and a bound."""
        drawn = np.concatenate(list(map(scores, self._tables("null", self.draws, 0))))
        falling = np.concatenate([[np.inf], np.sort(drawn)[::-1], [-np.inf]])

        level = nearest_double(self.alpha)

        def first(end: int) -> int:  # the fewest draws in the tail that put this end past alpha
            def past(hits: int) -> bool:
                return counted(hits, self.draws, _HALF_THE_RISK).interval[end] > level

            return bisect_left(range(self.draws + 1), True, key=past)

        ranks = first(1), int(self.alpha * self.draws // 1) + 1, first(0)
        high, middle, low = (float(falling[rank]) for rank in ranks)
        return high, middle, low

    def _m_test(self, thresholds: tuple[float, float, float], source: Source) -> Rate:
        """The interval allows for the threshold's error as well as for that of these draws."""
        hits = np.zeros(3, np.int64)
        for tables in self._tables(source, self.draws, 1):
            hits += (scores(tables)[:, None] > np.add(thresholds, TIE)).sum(axis=0)
        few, middle, many = (counted(int(k), self.draws, _HALF_THE_RISK) for k in hits)
        return replace(middle, interval=(few.interval[0], many.interval[1]))

    def _fisher(self, source: Source) -> Rate:
        """Each table's p-value is itself simulated, until it is certain to be above the level."""
        generator = np.random.default_rng([2, self.seed])
        outer, allowed = (
            math.ceil(20 * self.draws / self._inner),
            int(self.alpha * self._inner // 1),
        )
        rejected = 0
        for tables in self._tables(source, outer, 3):
            # At a p-value this small, the draws would reach the level once in 10^30 runs.
            sure = log_fisher_bounds(tables) < math.log(nearest_double(self.alpha) / 100)
            rejected, tables = rejected + int(sure.sum()), tables[~sure]
            hits, left = np.ones(len(tables), np.int64), self._inner - 1
            while left and len(tables):
                repeats = batch_sizes(left, tables.size)[0]
                hits += as_extreme(tables, repeats, generator)
                tables, hits, left = tables[hits <= allowed], hits[hits <= allowed], left - repeats
            rejected += len(tables)
        return counted(rejected, outer)


def _at_most(rate: Rate, alpha: mpq) -> Rate:
    """An average size cannot pass the level."""
    most, (low, high) = nearest_double(alpha), rate.interval
    return (
        Rate(min(rate.estimate, most), (low, min(high, most)), rate.draws) if low < most else rate
    )
