"""The Type I error rate against θ."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactm.comparison.nuisance import NullChance
from exactm.error_rates import rankings
from exactm.figures.drawing import doubles, groups_in_words, new_figure
from exactm.figures.palette import MARK, TESTS
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.tables.probabilities import as_probability
from exactm.writing.rationals import nearest_double, readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_THETAS = [mpq(k, 200) for k in range(201)]


def plot_size(
    sizes: Iterable[int] = (10, 7),
    alpha: Any = 0.05,
    *,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
) -> Figure:
    """Each two-sided test's Type I error rate, against the common probability of success.

    Parameters
    ----------
    sizes, alpha, work_limit, memory_limit
        As in `power`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> plot_size((10, 7), alpha=0.05).axes[0].get_legend_handles_labels()[1][0]
    'm-test: at worst 0.0753'
    """
    design, level = rankings.two_groups(sizes), as_probability(alpha, "alpha")
    figure = new_figure(design, (6.4, 4.4), work_limit, memory_limit, listings=4, maxima=6)
    axes = figure.subplots()
    for test, style in TESTS.items():
        ranking = rankings.ranking(test, design)
        size = NullChance(design.sizes, chain(*ranking.ranks[: ranking.rejected(level)]))
        label = f"{rankings.TITLES[test]}: at worst {size.maximum().decimal(3)}"
        axes.plot(doubles(_THETAS), doubles(map(size.at, _THETAS)), label=label, **style)
    label = f"level α = {readable(level)}"
    axes.axhline(nearest_double(level), color=MARK, linewidth=0.8, label=label)
    axes.set(
        title=f"Exact Type I error rate, {groups_in_words(design)}", xlim=(0, 1), ylim=(0, None)
    )
    axes.set_xlabel("θ, the probability of success in both groups")
    axes.set_ylabel("Type I error rate")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure
