"""The paper's Figure 2."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactm.comparison import rankings
from exactm.comparison.nuisance import Cell
from exactm.figures.drawing import doubles, groups_in_words, new_figure
from exactm.figures.palette import TESTS
from exactm.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.monte_carlo.simulation import HYPOTHESES, checked_seed, simulate
from exactm.tables.counts import as_count

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEVELS = [mpq(k, 1000) for k in range(201)]


def plot_roc(
    sizes: Iterable[int] = (10, 7),
    *,
    draws: int = 200_000,
    seed: int | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
) -> Figure:
    """The paper's Figure 2: ROC curves and power, exact, with a simulation drawn over them.

    Parameters
    ----------
    sizes, work_limit, memory_limit
        As in `power`.
    draws, seed
        As in `simulate`, for each hypothesis. With 0 draws the simulation is left out.

    Returns
    -------
    matplotlib.figure.Figure

    Notes
    -----
    The power is exact at each level from 0 to 0.2 in steps of 0.001.

    Examples
    --------
    >>> [axes.get_title() for axes in plot_roc((4, 3), draws=1000, seed=1).axes]
    ['ROC', 'Power']
    """
    design, seed = rankings.two_groups(sizes), checked_seed(seed)
    draws = as_count(draws, "the number of draws")
    figure = new_figure(design, (9, 4.4), work_limit, memory_limit, listings=12, maxima=30)
    exact = rankings.m_tests(design)[0], rankings.uniform_chances(design)
    simulated: list[dict[Cell, mpq]] = []
    for under in HYPOTHESES if draws else ():
        limits: dict[str, Any] = {"work_limit": work_limit, "memory_limit": memory_limit}
        counts = simulate(design.sizes, under=under, draws=draws, seed=seed, **limits).counts()
        shares = {(x, y): mpq(count, draws) for ((x, y), _), count in counts.items()}
        simulated.append(defaultdict(mpq, shares))

    roc, power = figure.subplots(1, 2)
    alphas = doubles(_LEVELS)
    for test, colour in TESTS.items():
        ranking = rankings.ranking(test, design)
        rejected = [ranking.rejected(level) for level in _LEVELS]
        false, true = (doubles(ranking.running_totals(chances)) for chances in exact)
        roc.plot(false, true, color=colour, label=rankings.TITLES[test])
        power.step(alphas, true[rejected], where="post", color=colour)
        if simulated:
            false, true = (doubles(ranking.running_totals(shares)) for shares in simulated)
            rings = {"color": colour, "fillstyle": "none", "markersize": 4}
            roc.plot(false, true, "o", markevery=1 + len(false) // 50, **rings)
            power.plot(alphas, true[rejected], "o", markevery=10, **rings)
    roc.set(title="ROC", xlabel="false positive rate", ylabel="true positive rate")
    power.set(title="Power", xlabel="level α", ylabel="true positive rate")
    power.set_xticks(alphas[::50])
    roc.legend(loc="lower right")
    rings_are = f"; rings are {draws:,} draws a hypothesis, seed {seed}" if draws else ""
    figure.suptitle(f"Three two-sided tests, {groups_in_words(design)}\nLines are exact{rings_are}")
    return figure
