"""The paper's Figure 1."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from exactm.comparison import rankings
from exactm.figures.drawing import as_grid, groups_in_words, new_figure, whole_ticks
from exactm.figures.palette import PROBABILITY, PROBABILITY_SHADES
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.tables.design import Alternative

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    figure = new_figure(design, (9, 4.4), work_limit, memory_limit, listings=3)
    figure.suptitle("Each table's probability under the null, " + groups_in_words(design))
    x, y = np.indices([size + 1 for size in design.sizes])
    nulls: dict[Alternative, str] = {
        "two-sided": "two-sided: θ1 = θ2",
        "less": "one-sided (less): θ1 > θ2",
    }
    panels = figure.subplots(1, 2, subplot_kw={"projection": "3d"})
    for axes, (alternative, title) in zip(panels, nulls.items(), strict=True):
        heights = as_grid(design, rankings.m_tests(design, alternative)[0])
        axes.plot_surface(x, y, heights, cmap=PROBABILITY_SHADES, edgecolor=PROBABILITY, lw=0.3)
        axes.set(title=title, xlabel="successes in group 1", ylabel="successes in group 2")
        # Nearly along the diagonal, so that the ridge hides neither corner where a tail can lie.
        axes.view_init(elev=35, azim=-125)
        axes.set_box_aspect((1, 1, 0.55), zoom=0.95)
        whole_ticks(axes)
    return figure
