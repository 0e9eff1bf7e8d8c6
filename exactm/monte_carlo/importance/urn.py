"""The distribution that weighted draws come from: an urn that forgets.

The two-sided null is a Pólya urn: given the row sums R of the groups so far, the next group is
Dirichlet-multinomial with parameters 1 + R. The less of R the urn remembers, the more the groups
differ, and with no memory all tables are equally likely. For tables more extreme still, each group
favours one outcome, and shuns those that the earlier groups took.

Every table can be drawn with any settings, so they change an estimate's spread and not its mean.
In every array here, the last axis runs over the draws.
"""

import math
from typing import NamedTuple

import numpy as np

from exactm.monte_carlo.densities import TINY, log_dirichlet_multinomial, log_rising_ratio
from exactm.monte_carlo.logarithms import Doubles
from exactm.monte_carlo.simulation import Integers
from exactm.tables.design import Design

Settings = Doubles
"""The logarithms of the six numbers that `Urn._parameters` names; for all draws, or for each."""

# Much below these a setting has no effect, and a search could not tell which way to move it.
LOWEST = np.array([-45.0, -7, -7, -3, 0, -2])
HIGHEST = np.array([8.0, 3, 3, 3, 40, 6])


class Draws(NamedTuple):
    """Tables with a cell still free: in the last group, row `first` also holds row `second`."""

    tables: Integers
    first: Integers
    second: Integers

    def select(self, which: Integers) -> "Draws":
        """Some of the draws."""
        return Draws(*(array[..., which] for array in self))


class Urn:
    """Draws tables of a design, and knows how likely each was."""

    def __init__(self, design: Design, generator: np.random.Generator) -> None:
        self._design, self._generator = design, generator

    def scattered_settings(self, draws: int) -> Settings:
        """Other settings for each draw, from nearly the null to the most extreme tables."""
        reach = math.log(self._design.total + 1) + 2
        kind, depth = self._generator.integers(4, size=draws), self._generator.random(draws)
        memory = np.where(kind < 2, 2 - depth * (reach + 2), -reach)
        base = np.where(kind == 2, -5 * depth, 0)
        favour = np.where(kind == 3, reach * depth, 0)
        shunning = np.where(kind < 2, -2, self._generator.uniform(-2, 4, draws))
        return np.array([memory, base, base, np.where(kind == 2, -1, -3), favour, shunning])

    def draw(self, settings: Settings, draws: int) -> Draws:
        """So many tables, all but their last free cell."""
        generator, outcomes, each = self._generator, self._design.outcomes, np.arange(draws)
        tables = np.zeros((outcomes, len(self._design.sizes), draws), np.int64)
        before = np.zeros((outcomes, 1, draws), np.int64)
        for j, size in enumerate(self._design.sizes):
            alphas, appeal, favour = self._parameters(settings, before, np.array([j]))
            alphas[self._pick(appeal[:, 0]), 0, each] += favour
            # A gamma variable of a small shape underflows, so draw its logarithm.
            logs = np.log(generator.gamma(alphas + 1)) - generator.exponential(1 / alphas)
            gammas = np.exp(logs - logs.max(axis=0))[:, 0]
            tables[:, j] = generator.multinomial(size, (gammas / gammas.sum(axis=0)).T).T
            before[:, 0] += tables[:, j]
        # The chance of a pair of rows is proportional to their sum, so freeing the cell keeps it.
        # Over all pairs these chances add up to 1, and that is why no weight accounts for them.
        first = self._pick(tables[:, -1])
        second = (first + generator.integers(1, outcomes, draws)) % outcomes
        _merge(tables, first, second, 0)
        return Draws(tables, first, second)

    def log_density(self, settings: Settings, drawn: Draws) -> Doubles:
        """The log-probability of each draw, whichever outcomes were favoured."""
        tables, first, second = drawn
        before = tables.cumsum(axis=1) - tables
        alphas, appeal, favour = self._parameters(settings, before, np.arange(tables.shape[1]))
        _merge(alphas, first, second, TINY)
        _merge(appeal, first, second, TINY)
        gains = np.log(appeal) + log_rising_ratio(tables, alphas, favour)
        gains -= log_rising_ratio(tables.sum(axis=0), alphas.sum(axis=0), favour)
        most = gains.max(axis=0)
        gain = most + np.log(np.exp(gains - most).sum(axis=0))
        return np.asarray((log_dirichlet_multinomial(tables, alphas) + gain).sum(axis=0))

    def _parameters(
        self, settings: Settings, before: Integers, groups: Integers
    ) -> tuple[Doubles, Doubles, Doubles]:
        """The Dirichlet parameters, each outcome's chance to be favoured, and what it gains."""
        memory, first_base, base, spread, favour, shunning = np.exp(settings)
        sizes = np.maximum(np.array(self._design.sizes, float)[groups, None], 1)
        later = len(self._design.sizes) - 1 - groups[:, None]
        # Aim at P^z, which is much like the null with z times the counts. Under it, each group to
        # come also draws the row sums towards balance, as (1-z)/2 counts in every row would.
        z, forgotten = memory / (1 + memory), 1 / (1 + memory)
        known = z * before + forgotten * later / 2
        kept = z * sizes / (z * sizes + forgotten * known.sum(axis=0))
        appeal = np.exp(-shunning * (before - before.min(axis=0)) / sizes) + 1e-9
        alphas = np.where(groups[:, None] == 0, first_base, base + spread * appeal) + kept * known
        return alphas, appeal / appeal.sum(axis=0), favour

    def _pick(self, weights: Integers | Doubles) -> Integers:
        """A row for each draw, with a chance proportional to its weight."""
        sums = weights.cumsum(axis=0)
        point = self._generator.random(sums.shape[1]) * sums[-1]
        return np.asarray((sums[:-1] <= point).sum(axis=0))


def _merge(cells: Integers | Doubles, first: Integers, second: Integers, nothing: float) -> None:
    each = np.arange(len(first))
    cells[first, -1, each] += cells[second, -1, each]
    cells[second, -1, each] = nothing
