"""The tests' power and Type I error rates in a 2×2 design, as curves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactm.comparison.nuisance import Successes
from exactm.error_rates import rankings
from exactm.figures.drawing import doubles, groups_in_words, new_figure
from exactm.figures.palette import MARK, TESTS
from exactm.monte_carlo.simulation import Hypothesis, checked_seed, simulated_tables
from exactm.planning.costs import presentation_costs
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT, Limits, as_limits
from exactm.progress import ignore_progress
from exactm.tables.counts import as_count
from exactm.tables.design import Design
from exactm.tables.probabilities import as_probability
from exactm.writing.rationals import nearest_double, readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_THETAS = [mpq(k, 200) for k in range(201)]  # from 0 to 1
_LEVELS = [mpq(k, 1000) for k in range(201)]  # from 0 to 0.2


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
    limits = as_limits(work_limit, memory_limit)
    inches = (9, 6) if draws > 0 else (9, 4.4)
    figure = new_figure(design, inches, presentation_costs.roc_plot(design), limits)
    title = f"Three two-sided tests, exact for {groups_in_words(design)}"
    null, _ = rankings.m_tests(design)
    uniform = rankings.uniform_chances(design)
    if draws > 0:
        title += f"\nThe simulation has {draws:,} draws for each hypothesis, seed {seed}"
        null_drawn = _frequencies(design, "null", draws, seed, limits)
        uniform_drawn = _frequencies(design, "alternative", draws, seed, limits)
        (roc, power), (roc_error, power_error) = figure.subplots(2, 2, height_ratios=[3, 1])
    else:
        roc, power = figure.subplots(1, 2)

    alphas = doubles(_LEVELS)
    for test, style in TESTS.items():
        ranking = rankings.ranking(test, design)
        rejected = [ranking.rejected(level) for level in _LEVELS]
        false_positives = doubles(ranking.running_totals(null))
        true_positives = doubles(ranking.running_totals(uniform))
        roc.plot(false_positives, true_positives, label=rankings.TITLES[test], **style)
        power.step(alphas, true_positives[rejected], where="post", **style)
        if draws > 0:
            # On the scale of the curves a simulation would only cover them, so its error is drawn.
            false_error = doubles(ranking.running_totals(null_drawn)) - false_positives
            true_error = doubles(ranking.running_totals(uniform_drawn)) - true_positives
            roc_error.plot(false_positives, false_error, **style)
            power_error.step(alphas, true_error[rejected], where="post", **style)
    roc.set(title="ROC", xlabel="false positive rate", ylabel="true positive rate")
    power.set(title="Power", xlabel="level α", ylabel="true positive rate", xticks=alphas[::50])
    roc.legend(loc="lower right")
    if draws > 0:
        _label_error(roc_error, roc, "false positive rate")
        _label_error(power_error, power, "true positive rate")
    figure.suptitle(title)
    return figure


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
    limits = as_limits(work_limit, memory_limit)
    figure = new_figure(design, (6.4, 4.4), presentation_costs.size_plot(design), limits)
    axes = figure.subplots()
    for test, style in TESTS.items():
        ranking = rankings.ranking(test, design)
        size = ranking.size(ranking.rejected(level))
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


def _frequencies(
    design: Design, under: Hypothesis, draws: int, seed: int, limits: Limits
) -> dict[Successes, mpq]:
    """The proportion of the draws that is each table, and 0 for one that was never drawn."""
    counts = simulated_tables(design, under, draws, seed, limits, ignore_progress).counts()
    return defaultdict(mpq, {(x, y): mpq(count, draws) for ((x, y), _), count in counts.items()})


def _label_error(axes: Any, above: Any, rate: str) -> None:
    axes.sharex(above)
    axes.axhline(0, color=MARK, linewidth=0.8)
    axes.set_title(f"Simulated minus exact {rate}", size="medium")
    axes.set_xlabel(above.get_xlabel())
