"""A tiny p-value by importance sampling.

Tables are drawn where the tail begins. Each one in the tail weighs its probability under the null
over the chance of drawing it, so the mean weight is the p-value.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from gmpy2 import mpq

from exactm.monte_carlo.exact_order.comparer import Comparer
from exactm.monte_carlo.importance import tuning
from exactm.monte_carlo.importance.lines import OneSidedLines, TwoSidedLines
from exactm.monte_carlo.importance.urn import Draws, Settings, Urn
from exactm.monte_carlo.isolation import Job
from exactm.monte_carlo.logarithms import Doubles
from exactm.planning.limits import Cost
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums, columns, mirrored
from exactm.writing.rationals import nearest_double

# For each plain draw that was asked for. With 200,000: stop at a worth of 20,000 (±2%), or of 3,333
# (±4.6%) once 2 estimated seconds are spent, or else after 15 seconds.
_AMPLE, _ENOUGH = 1 / 10, 1 / 60
_USUAL_SECONDS, _MOST_SECONDS = 1e-5, 7.5e-5
_FEWEST_DRAWS = 20_000

_PILOT_ROUNDS = 4
_BATCH, _BATCH_CELLS = 3000, 2**18
_TRUSTED_WORTH, _TRUSTED_ERROR = 200, 0.1


@dataclass
class Weights:
    """Running sums of weights and of their squares, in units of the largest weight."""

    error: float
    """How far rounding may have moved the logarithm of any weight."""
    draws: int = 0
    log_largest: float = -math.inf
    total: float = 0.0
    squares: float = 0.0

    def add(self, log_weights: Doubles) -> None:
        """Count more draws. One outside the tail has the log-weight -inf."""
        self.draws += len(log_weights)
        if (largest := max(self.log_largest, float(log_weights.max()))) > -math.inf:
            shrink, weights = math.exp(self.log_largest - largest), np.exp(log_weights - largest)
            self.total = self.total * shrink + float(weights.sum())
            self.squares = self.squares * shrink**2 + float((weights**2).sum())
            self.log_largest = largest

    @property
    def effective(self) -> float:
        """The effective sample size: the number of draws, if all weights are equal."""
        return self.total**2 / self.squares if self.total else 0.0

    @property
    def worth(self) -> float:
        """The effective sample size, less an allowance for the largest weight's share."""
        return 1 / (1 / math.sqrt(self.effective) + 1 / self.total) ** 2 if self.total else 0.0

    @property
    def doubt(self) -> str | None:
        """Why the mean and the spread of these weights cannot be trusted, if they cannot."""
        if self.error > _TRUSTED_ERROR:
            return "its logarithm has more digits than a double holds"
        return "a few weights dominate" if self.worth < _TRUSTED_WORTH else None

    def log_mean(self) -> float:
        """The logarithm of the estimate."""
        return self.log_largest + math.log(self.total / self.draws)

    def log_margin(self, confidence: mpq) -> float:
        """Half the width of an approximate interval for that logarithm."""
        z = -NormalDist().inv_cdf(max(nearest_double((1 - confidence) / 2), 1e-300))
        spread = math.sqrt(max(1 / self.effective - 1 / self.draws, 0))
        # The weights are skewed, so the largest adds a term, as in Bernstein's inequality.
        return z * spread + z * z / (3 * self.total) + self.error


class Sampler:
    """Weighted draws for one table. A one-sided table is in the form for `less`."""

    def __init__(self, observed: Counts, two_sided: bool, seed: int, limit: Cost) -> None:
        # The largest group comes last: its line is the longest, and the likeliest to meet the edge.
        if two_sided:
            observed = columns(tuple(sorted(filter(any, columns(observed)), key=sum)))
        else:
            observed = min(observed, mirrored(observed), key=column_sums)
        design = Design(column_sums(observed), len(observed))
        self._generator = np.random.Generator(np.random.PCG64(seed).jumped())
        self._urn = Urn(design, self._generator)
        self._lines = TwoSidedLines(observed) if two_sided else OneSidedLines(observed)
        self._comparer = Comparer(observed, two_sided, limit)
        cells, steps = design.outcomes * len(design.sizes), design.sizes[-1].bit_length() + 8
        self._batch = min(_BATCH, _BATCH_CELLS // cells)
        self._sample = min(200, self._batch // 4)
        self._batch_seconds = self._batch * (7e-7 * cells + steps * self._lines.step_seconds)
        self._batch_seconds += 1e-4 * len(design.sizes)
        fit_seconds = tuning.TRIALS * (4e-4 + 2.5e-7 * self._sample * cells)
        self._pilot_seconds = _PILOT_ROUNDS * (self._batch_seconds + fit_seconds)

    def run(self, draws: int, seconds: float) -> Job[Weights]:
        """Tune the urn, then draw as many tables as the precision needs and `seconds` allow."""
        weights, draws = Weights(self._lines.error), max(draws, _FEWEST_DRAWS)
        most = min(draws * _MOST_SECONDS, seconds - self._pilot_seconds)
        if most <= 0:
            return weights
        settings = self._urn.scattered_settings(self._batch)
        for _ in range(_PILOT_ROUNDS):
            drawn, log_weights = self._weigh(settings, exactly=False)
            settings = tuning.fitted(self._urn, settings, drawn, log_weights, self._sample)
            yield 0.0
        done = 0.0
        while done < 1:
            weights.add(self._weigh(settings, exactly=True)[1] + self._lines.log_scale)
            spent = weights.draws / self._batch * self._batch_seconds + self._comparer.seconds
            reached = weights.worth / draws
            enough = min(reached / _ENOUGH, spent / (draws * _USUAL_SECONDS))
            done = max(done, reached / _AMPLE, enough, spent / most)
            yield min(done, 1.0)
        return weights

    def _weigh(self, settings: Settings, exactly: bool) -> tuple[Draws, Doubles]:
        """A batch and its log-weights. A pilot is no part of the estimate, so doubles may judge."""
        drawn, sums = self._urn.draw(settings, self._batch), np.full(self._batch, -np.inf)
        for which, tables, probability, chance in self._lines.complete(drawn, self._generator):
            if exactly:
                tail = self._comparer.orders(np.moveaxis(tables, -1, 0)) <= 0
            else:
                tail = probability <= self._lines.level
            sums[which[tail]] = np.logaddexp(sums[which], probability - chance)[tail]
        return drawn, sums - self._urn.log_density(settings, drawn)
