"""The paper's Figure 1."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from exactm.error_rates import rankings
from exactm.figures.drawing import as_grid, groups_in_words, new_figure, whole_ticks
from exactm.figures.palette import PROBABILITY, PROBABILITY_SHADES
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.tables.design import Alternative

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 50  # in each direction; Matplotlib thins a mesh that has more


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
    The one-sided surface is that of `less`, 2P⁻, so that both sum to 1. For a group of 50 or
    more, the mesh passes through 50 evenly spaced numbers of successes.

    Examples
    --------
    >>> [axes.get_title() for axes in plot_surfaces().axes]
    ['two-sided: θ1 = θ2', 'one-sided (less): θ1 > θ2']
    """
    design = rankings.two_groups(sizes)
    figure = new_figure(design, (9, 4.4), work_limit, memory_limit, listings=3)
    figure.suptitle("Each table's probability under the null, " + groups_in_words(design))
    x, y = np.meshgrid(*map(_mesh_lines, design.sizes), indexing="ij")
    nulls: dict[Alternative, str] = {
        "two-sided": "two-sided: θ1 = θ2",
        "less": "one-sided (less): θ1 > θ2",
    }
    panels = figure.subplots(1, 2, subplot_kw={"projection": "3d"})
    for axes, (alternative, title) in zip(panels, nulls.items(), strict=True):
        heights = as_grid(design, rankings.m_tests(design, alternative)[0])[x, y]
        axes.plot_surface(x, y, heights, cmap=PROBABILITY_SHADES, edgecolor=PROBABILITY, lw=0.3)
        axes.set(title=title, xlabel="successes in group 1", ylabel="successes in group 2")
        # Nearly along the diagonal, so that the ridge hides neither corner where a tail can lie.
        axes.view_init(elev=35, azim=-125)
        axes.set_box_aspect((1, 1, 0.55), zoom=0.95)
        whole_ticks(axes)
        if max(design.sizes) >= _MOST_LINES:  # long numbers need room
            axes.locator_params(nbins=4)
            axes.tick_params(axis="z", pad=8)
            axes.zaxis.set_major_formatter("{x:g}")  # or a common factor stands far from its axis
    return figure


def _mesh_lines(size: int) -> list[int]:
    """Evenly spaced numbers of successes from 0 to `size`: all of them, if there are few.

    Left to thin a fine mesh itself, Matplotlib makes faces with unequal numbers of corners. It pads
    them with uninitialised memory, which then overflows in the projection.

    >>> _mesh_lines(3), _mesh_lines(147)[:3]
    ([0, 1, 2, 3], [0, 3, 6])
    """
    lines = min(size + 1, _MOST_LINES)
    return [round(count) for count in np.linspace(0, size, lines)]
