"""The paper's figures and two more, drawn from exact values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactm.comparison import rankings
from exactm.comparison.fisher import as_two_by_two
from exactm.comparison.nuisance import Cell, NullChance
from exactm.errors import InputError
from exactm.limits import MEMORY_LIMIT, WORK_LIMIT, refuse_past_limits
from exactm.monte_carlo.simulation import HYPOTHESES, checked_seed, simulate
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.counts import as_count
from exactm.tables.design import Alternative, Design
from exactm.tables.probabilities import as_probability
from exactm.writing.escape import quoted
from exactm.writing.rationals import nearest_double, readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Colours that stay apart for colour-blind readers.
_BLUE, _RED, _GREEN = "#0072b2", "#d55e00", "#009e73"
_COLOURS = dict(zip(rankings.TWO_SIDED, (_RED, _BLUE, _GREEN), strict=True))
_LEVELS = [mpq(k, 1000) for k in range(201)]
_THETAS = [mpq(k, 200) for k in range(201)]
_LONGEST_LABEL = 20


def plot_surfaces(
    sizes: Iterable[int] = (10, 7),
    *,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
) -> Figure:
    """The paper's Figure 1: each table's probability under the two-sided and one-sided nulls.

    Parameters
    ----------
    sizes, work_limit, memory_limit
        As in `power`.

    Returns
    -------
    matplotlib.figure.Figure

    Notes
    -----
    The one-sided surface is that of `less`, 2P⁻, so that both sum to 1.

    Examples
    --------
    >>> [axes.get_title() for axes in plot_surfaces().axes]
    ['two-sided: θ1 = θ2', 'one-sided (less): θ1 > θ2']
    """
    design = rankings.two_groups(sizes)
    figure = _figure(design, (9, 4.4), work_limit, memory_limit, listings=3)
    figure.suptitle("Each table's probability under the null, " + _groups(design))
    x, y = np.indices([size + 1 for size in design.sizes])
    nulls: dict[Alternative, str] = {
        "two-sided": "two-sided: θ1 = θ2",
        "less": "one-sided (less): θ1 > θ2",
    }
    panels = figure.subplots(1, 2, subplot_kw={"projection": "3d"})
    for axes, (alternative, title) in zip(panels, nulls.items(), strict=True):
        heights = _heights(design, rankings.m_tests(design, alternative)[0])
        axes.plot_surface(x, y, heights, cmap="viridis", edgecolor="white", linewidth=0.2)
        axes.set(title=title, xlabel="successes in group 1", ylabel="successes in group 2")
        axes.view_init(elev=28, azim=-200)
        axes.set_box_aspect(None, zoom=0.88)
        _whole_ticks(axes)
    return figure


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
    figure = _figure(design, (9, 4.4), work_limit, memory_limit, listings=12, maxima=30)
    exact = rankings.m_tests(design)[0], rankings.uniform_chances(design)
    simulated: list[dict[Cell, mpq]] = []
    for under in HYPOTHESES if draws else ():
        limits: dict[str, Any] = {"work_limit": work_limit, "memory_limit": memory_limit}
        counts = simulate(design.sizes, under=under, draws=draws, seed=seed, **limits).counts()
        shares = {(x, y): mpq(count, draws) for ((x, y), _), count in counts.items()}
        simulated.append(defaultdict(mpq, shares))

    roc, power = figure.subplots(1, 2)
    alphas = _doubles(_LEVELS)
    for test, colour in _COLOURS.items():
        ranking = rankings.ranking(test, design)
        rejected = [ranking.rejected(level) for level in _LEVELS]
        false, true = (_doubles(ranking.running_totals(chances)) for chances in exact)
        roc.plot(false, true, color=colour, label=rankings.TITLES[test])
        power.step(alphas, true[rejected], where="post", color=colour)
        if simulated:
            false, true = (_doubles(ranking.running_totals(shares)) for shares in simulated)
            rings = {"color": colour, "fillstyle": "none", "markersize": 4}
            roc.plot(false, true, "o", markevery=1 + len(false) // 50, **rings)
            power.plot(alphas, true[rejected], "o", markevery=10, **rings)
    roc.set(title="ROC", xlabel="false positive rate", ylabel="true positive rate")
    power.set(title="Power", xlabel="level α", ylabel="true positive rate")
    power.set_xticks(alphas[::50])
    roc.legend(loc="lower right")
    rings_are = f"; rings are {draws:,} draws a hypothesis, seed {seed}" if draws else ""
    figure.suptitle(f"Three two-sided tests, {_groups(design)}\nLines are exact{rings_are}")
    return figure


def plot_size(
    sizes: Iterable[int] = (10, 7),
    alpha: Any = 0.05,
    *,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
) -> Figure:
    """Each two-sided test's chance of a false rejection, against the common θ.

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
    figure = _figure(design, (6.4, 4.4), work_limit, memory_limit, listings=4, maxima=6)
    axes = figure.subplots()
    for test, colour in _COLOURS.items():
        ranking = rankings.ranking(test, design)
        size = NullChance(design.sizes, chain(*ranking.ranks[: ranking.rejected(level)]))
        label = f"{rankings.TITLES[test]}: at worst {size.maximum().decimal(3)}"
        axes.plot(_doubles(_THETAS), _doubles(map(size.at, _THETAS)), color=colour, label=label)
    label = f"level α = {readable(level)}"
    axes.axhline(nearest_double(level), color="black", linestyle=":", label=label)
    axes.set(title=f"Exact size, {_groups(design)}", xlim=(0, 1), ylim=(0, None))
    axes.set(xlabel="θ, the same in both groups", ylabel="chance of rejecting")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def plot_tail(
    table: TableLike,
    alternative: Alternative = "two-sided",
    *,
    groups: Groups | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **reading: Unpack[Reading],
) -> Figure:
    """Every table of a 2×2 design, with the observed one, its tail and its ties marked.

    Parameters
    ----------
    table, alternative, groups, work_limit, memory_limit, **reading
        As in `m_test`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> plot_tail([[2, 6], [7, 2]]).axes[0].get_title()
    'm-test (two-sided): the tail sums to p = 0.02390'
    """
    labelled = as_two_by_two(table, groups, "a plot of the tail", **reading)
    design, (x, y) = labelled.design(alternative), labelled.counts[0]
    figure = _figure(design, (6, 4.8), work_limit, memory_limit, listings=2)
    probabilities, pvalues = rankings.m_tests(design, design.alternative)
    observed = probabilities[x, y]
    in_tail = _heights(design, {cell: mpq(p <= observed) for cell, p in probabilities.items()}) > 0
    ties = [cell for cell, p in probabilities.items() if p == observed and cell != (x, y)]

    from matplotlib.colors import ListedColormap, PowerNorm

    axes, tail_colour = figure.subplots(), "#f6b26b"
    grid: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
    heights = _heights(design, probabilities)
    shades = axes.imshow(heights.T, cmap="Blues", norm=PowerNorm(0.5, vmin=0), **grid)
    axes.imshow(np.ma.masked_equal(in_tail.T, 0), cmap=ListedColormap([tail_colour]), **grid)
    if max(design.sizes) <= 40:
        axes.vlines(np.arange(design.sizes[0]) + 0.5, *axes.get_ylim(), color="white", lw=1)
        axes.hlines(np.arange(design.sizes[1]) + 0.5, *axes.get_xlim(), color="white", lw=1)
    marks: dict[str, Any] = {"color": "black", "markersize": 9, "clip_on": False}
    axes.plot(x, y, "o", label="observed", **marks)
    if ties:
        marks["markersize"] = min(9, 3 + 60 / len(ties))
        axes.plot(*zip(*ties, strict=True), "o", fillstyle="none", label="exact tie", **marks)
    axes.fill(
        [], [], color=tail_colour, label=f"tail: {in_tail.sum():,} of {in_tail.size:,} tables"
    )
    pvalue = readable(pvalues[x, y], 4)
    axes.set_title(f"m-test ({design.alternative}): the tail sums to p = {pvalue}")
    outcome = quoted(labelled.outcome_names[0], _LONGEST_LABEL)
    for axis, group in zip((axes.xaxis, axes.yaxis), labelled.group_names, strict=True):
        label = f"count of {outcome} in {quoted(group, _LONGEST_LABEL)}"
        if not labelled.outcome_labels and not labelled.group_labels:
            label = f"successes in {group}"
        axis.set_label_text(label, parse_math=False, usetex=False)
    _whole_ticks(axes)
    figure.colorbar(shades, label="probability under the null")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def _figure(
    design: Design, inches: tuple[float, float], work_limit: float, memory_limit: float, **work: int
) -> Figure:
    cost = rankings.cost(design, **work)
    refuse_past_limits(f"plotting {design}", cost, work_limit, memory_limit)
    try:
        from exactm.figures.canvas import Canvas
    except ImportError as error:
        raise InputError(
            'plots need Matplotlib: run pip install ".[plot]" in the exactm checkout'
        ) from error
    return Canvas(figsize=inches, layout="constrained")


def _groups(design: Design) -> str:
    return "groups of {} and {}".format(*design.sizes)


def _doubles(values: Iterable[mpq]) -> NDArray[np.float64]:
    return np.array([nearest_double(value) for value in values])


def _heights(design: Design, values: Mapping[Cell, mpq]) -> NDArray[np.float64]:
    """The values as an array, indexed by the successes in each group."""
    return _doubles(values[cell] for cell in sorted(values)).reshape(design.sizes[0] + 1, -1)


def _whole_ticks(axes: Any) -> None:
    for axis in axes.xaxis, axes.yaxis:
        axis.get_major_locator().set_params(integer=True, min_n_ticks=1)
