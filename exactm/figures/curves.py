"""The paper's Figure 2."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactm.comparison.nuisance import Cell
from exactm.error_rates import rankings
from exactm.figures.drawing import doubles, groups_in_words, new_figure
from exactm.figures.palette import MARK, TESTS
from exactm.monte_carlo.simulation import HYPOTHESES, checked_seed, simulate
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT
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
    """The paper's Figure 2: exact ROC curves and power, and how far a simulation is from them.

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
    >>> [axes.get_title() for axes in plot_roc((4, 3), draws=0).axes]
    ['ROC', 'Power']
    """
    design, seed = rankings.two_groups(sizes), checked_seed(seed)
    draws = as_count(draws, "the number of draws")
    inches = (9, 6 if draws else 4.4)
    figure = new_figure(design, inches, work_limit, memory_limit, listings=12, maxima=30)
    exact = rankings.m_tests(design)[0], rankings.uniform_chances(design)
    simulated: list[dict[Cell, mpq]] = []
    for under in HYPOTHESES if draws else ():
        limits: dict[str, Any] = {"work_limit": work_limit, "memory_limit": memory_limit}
        counts = simulate(design.sizes, under=under, draws=draws, seed=seed, **limits).counts()
        shares = {(x, y): mpq(count, draws) for ((x, y), _), count in counts.items()}
        simulated.append(defaultdict(mpq, shares))

    heights = [3, 1] if draws else [1]
    (roc, power), *below = figure.subplots(len(heights), 2, height_ratios=heights, squeeze=False)
    alphas = doubles(_LEVELS)
    for test, style in TESTS.items():
        ranking = rankings.ranking(test, design)
        rejected = [ranking.rejected(level) for level in _LEVELS]
        false, true = (doubles(ranking.running_totals(chances)) for chances in exact)
        roc.plot(false, true, label=rankings.TITLES[test], **style)
        power.step(alphas, true[rejected], where="post", **style)
        # On the scale of the curves a simulation would only cover them, so its error is drawn.
        for left, right in below:
            false_drawn, true_drawn = (doubles(ranking.running_totals(s)) for s in simulated)
            left.plot(false, false_drawn - false, **style)
            right.step(alphas, (true_drawn - true)[rejected], where="post", **style)
    roc.set(title="ROC", xlabel="false positive rate", ylabel="true positive rate")
    power.set(title="Power", xlabel="level α", ylabel="true positive rate", xticks=alphas[::50])
    roc.legend(loc="lower right")
    for panels in below:
        for axes, above, rate in zip(panels, (roc, power), ("false", "true"), strict=True):
            axes.sharex(above)
            axes.axhline(0, color=MARK, linewidth=0.8)
            axes.set_title(f"Simulated minus exact {rate} positive rate", size="medium")
            axes.set_xlabel(above.get_xlabel())
    simulation = f"\nThe simulation has {draws:,} draws for each hypothesis, seed {seed}"
    title = f"Three two-sided tests, exact for {groups_in_words(design)}"
    figure.suptitle(title + simulation * bool(draws))
    return figure
