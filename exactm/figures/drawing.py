"""What the plots share: a new figure, and exact values as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactm.comparison.nuisance import Cell
from exactm.error_rates import rankings
from exactm.errors import InputError
from exactm.planning.limits import refuse_past_limits
from exactm.planning.rough import describe
from exactm.tables.design import Design
from exactm.writing.rationals import nearest_double

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(
    design: Design, inches: tuple[float, float], work_limit: float, memory_limit: float, **work: int
) -> Figure:
    """An empty figure, unless the `work` on `design` is past the limits."""
    cost = rankings.cost(design, **work)
    refuse_past_limits(f"plotting {describe(design)}", cost, work_limit, memory_limit)
    try:
        from exactm.figures.canvas import Canvas
    except ImportError as error:
        raise InputError(
            'plots need Matplotlib: run pip install ".[plot]" in the exactm checkout'
        ) from error
    return Canvas(figsize=inches, layout="constrained")


def groups_in_words(design: Design) -> str:
    """For a title."""
    return "groups of {} and {}".format(*design.sizes)


def doubles(values: Iterable[mpq]) -> NDArray[np.float64]:
    """Exact values, each rounded once, to be drawn."""
    return np.array([nearest_double(value) for value in values])


def as_grid(design: Design, values: Mapping[Cell, mpq]) -> NDArray[np.float64]:
    """The values as an array, indexed by the successes in each group."""
    return doubles(values[cell] for cell in sorted(values)).reshape(design.sizes[0] + 1, -1)


def whole_ticks(axes: Any) -> None:
    """For axes that count successes."""
    for axis in axes.xaxis, axes.yaxis:
        axis.get_major_locator().set_params(integer=True, min_n_ticks=1)
