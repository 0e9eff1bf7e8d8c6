"""One 2×2 table among all of its design."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from gmpy2 import mpq

from exactm.comparison.fisher import as_two_by_two
from exactm.error_rates import rankings
from exactm.figures.drawing import as_grid, new_figure, whole_ticks
from exactm.figures.palette import MARK, PROBABILITY_SHADES, TAIL
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.quoting import quoted
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.design import Alternative
from exactm.writing.rationals import readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_LABEL = 20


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
    figure = new_figure(design, (6, 4.8), work_limit, memory_limit, listings=2)
    probabilities, pvalues = rankings.m_tests(design, design.alternative)
    observed = probabilities[x, y]
    in_tail = as_grid(design, {cell: mpq(p <= observed) for cell, p in probabilities.items()}) > 0
    ties = [cell for cell, p in probabilities.items() if p == observed and cell != (x, y)]

    from matplotlib.colors import ListedColormap, PowerNorm

    axes = figure.subplots()
    grid: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
    heights = as_grid(design, probabilities)
    shades = axes.imshow(heights.T, cmap=PROBABILITY_SHADES, norm=PowerNorm(0.5, vmin=0), **grid)
    axes.imshow(np.ma.masked_equal(in_tail.T, 0), cmap=ListedColormap([TAIL]), **grid)
    if max(design.sizes) <= 40:
        axes.vlines(np.arange(design.sizes[0]) + 0.5, *axes.get_ylim(), color="white", lw=1)
        axes.hlines(np.arange(design.sizes[1]) + 0.5, *axes.get_xlim(), color="white", lw=1)
    marks: dict[str, Any] = {"color": MARK, "markersize": 9, "clip_on": False}
    axes.plot(x, y, "o", label="observed", **marks)
    if ties:
        marks["markersize"] = min(9, 3 + 60 / len(ties))
        axes.plot(*zip(*ties, strict=True), "o", fillstyle="none", label="exact tie", **marks)
    axes.fill([], [], color=TAIL, label=f"tail: {in_tail.sum():,} of {in_tail.size:,} tables")
    pvalue = readable(pvalues[x, y], 4)
    axes.set_title(f"m-test ({design.alternative}): the tail sums to p = {pvalue}")
    outcome = quoted(labelled.outcome_names[0], _LONGEST_LABEL)
    for axis, group in zip((axes.xaxis, axes.yaxis), labelled.group_names, strict=True):
        label = f"count of {outcome} in {quoted(group, _LONGEST_LABEL)}"
        if not labelled.outcome_labels and not labelled.group_labels:
            label = f"successes in {group}"
        axis.set_label_text(label, parse_math=False, usetex=False)
    whole_ticks(axes)
    figure.colorbar(shades, label="probability under the null")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure
