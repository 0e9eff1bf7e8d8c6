"""The distribution that weighted draws come from: an urn that forgets.

The two-sided null is a Pólya urn: given the row sums R of the groups so far, the next group is
Dirichlet-multinomial with parameters 1 + R. The less of R the urn remembers, the more the groups
differ, and with no memory all tables are equally likely. For tables more extreme still, each group
favours one outcome, and shuns those that the earlier groups took. There are six settings:

    memory       the odds of remembering a count of an earlier group
    first_base   the Dirichlet parameter of every outcome in the first group
    base         the same in the later groups, before what is remembered is added
    spread       what a later group adds to that for the outcomes that are not shunned
    favour       what the favoured outcome gains
    shunning     how strongly a group avoids the outcomes that earlier groups took

Every table can be drawn with any settings, so they change an estimate's spread and not its mean.
In every array here, the last axis runs over the draws.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from exactm.monte_carlo.densities import TINY, log_dirichlet_multinomial, log_rising_ratio
from exactm.monte_carlo.simulation import Doubles, Integers
from exactm.tables.design import Design

Settings = Doubles
"""The logarithms of the urn's six settings, in that order: for all draws, or for each."""

# Much below these a setting has no effect, and a search could not tell which way to move it.
_LOWEST = np.array([-45.0, -7, -7, -3, 0, -2])
_HIGHEST = np.array([8.0, 3, 3, 3, 40, 6])

_LEADERS = 30  # so many of a pilot's heaviest draws count alike, or a fit would follow a single one
_STARTS = 8
_STEPS = (2, 0.7, 0.25, 0.08)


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
        # Half of the draws forget only in part. The others forget nearly all, and are more extreme
        # than a uniform table: by a small base, or by favouring an outcome.
        remembers, is_sparse, favours = kind < 2, kind == 2, kind == 3
        memory = np.where(remembers, 2 - depth * (reach + 2), -reach)
        base = np.where(is_sparse, -5 * depth, 0)
        favour = np.where(favours, reach * depth, 0)
        shunning = np.where(remembers, -2, self._generator.uniform(-2, 4, draws))
        spread = np.where(is_sparse, -1, -3)
        return np.array([memory, base, base, spread, favour, shunning])

    def draw(self, settings: Settings, draws: int) -> Draws:
        """So many tables, all but their last free cell."""
        generator, outcomes, each = self._generator, self._design.outcomes, np.arange(draws)
        tables = np.zeros((outcomes, len(self._design.sizes), draws), np.int64)
        before = np.zeros((outcomes, 1, draws), np.int64)
        for j, size in enumerate(self._design.sizes):
            alphas, appeal, favour = self._parameters(settings, before, np.array([j]))
            favoured = self._pick(appeal[:, 0])
            alphas[favoured, 0, each] += favour
            # A gamma variable of a small shape underflows, so draw its logarithm.
            logs = np.log(generator.gamma(alphas + 1)) - generator.exponential(1 / alphas)
            gammas = np.exp(logs - logs.max(axis=0))[:, 0]
            probabilities = gammas / gammas.sum(axis=0)  # a draw from the Dirichlet distribution
            tables[:, j] = generator.multinomial(size, probabilities.T).T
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
        # Favouring an outcome multiplies a group's probability by a gain. Average it over the
        # outcomes, each by its chance to be favoured.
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


def fitted(urn: Urn, settings: Settings, drawn: Draws, log_weights: Doubles, size: int) -> Settings:
    """The settings that make a weighted sample of `size` pilot draws most likely.

    This is the cross-entropy method. `settings` are those with which the pilot was drawn.
    """
    in_tail = np.isfinite(log_weights).sum()
    if in_tail == 0:
        return settings
    leaders = np.argsort(-log_weights)[: min(_LEADERS, in_tail)]
    capped_weights = np.exp(np.minimum(log_weights - log_weights[leaders[-1]], 0))
    # Resample in proportion to the weights, at evenly spaced points of their running sum.
    sums = capped_weights.cumsum()
    picks = np.searchsorted(sums, sums[-1] * (np.arange(size) + 0.5) / size)
    which, repeats = np.unique(picks, return_counts=True)
    sample = drawn.select(which)

    def log_likelihood(trial: Settings) -> float:
        return float((repeats * urn.log_density(trial[:, None], sample)).sum() / size)

    each_draw_has_its_own = settings.shape[1] > 1
    starts = settings.T[leaders[:_STARTS]] if each_draw_has_its_own else settings.T
    return _maximised(log_likelihood, max(starts, key=log_likelihood))[:, None]


def _maximised(score: Callable[[Settings], float], start: Settings) -> Settings:
    """Move one setting at a time, up or down, in ever smaller steps while the score rises."""
    best, highest = start, score(start)
    for step in _STEPS:
        for _ in range(3):
            before = highest
            for move in step * np.eye(len(best)):
                for trial in np.clip([best + move, best - move], _LOWEST, _HIGHEST):
                    if (trial == best).all():  # the setting is at its bound
                        continue
                    value = score(trial)
                    if value > highest + 1e-3:
                        best, highest = trial, value
                        break
            if highest < before + 0.02:
                break
    return best


def _merge(cells: Integers | Doubles, first: Integers, second: Integers, nothing: float) -> None:
    """In the last group of each draw, add row `second` to row `first`, and leave it `nothing`."""
    each = np.arange(len(first))
    cells[first, -1, each] += cells[second, -1, each]
    cells[second, -1, each] = nothing
