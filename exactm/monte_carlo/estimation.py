"""A Monte Carlo p-value, for tables beyond exact reach."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from typing import Any, Unpack

import numpy as np
from gmpy2 import mpq

from exactm.errors import InputError
from exactm.inference.wording import table_blocks
from exactm.limits import MEMORY_LIMIT, WORK_LIMIT, Cost, Progress, refuse_past_limits
from exactm.monte_carlo import simulation
from exactm.monte_carlo.interval import clopper_pearson
from exactm.monte_carlo.one_sided import OneSided
from exactm.monte_carlo.two_sided import TwoSided
from exactm.reading.intake import as_table
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.design import Alternative
from exactm.tables.probabilities import as_probability
from exactm.tables.table import Table, swap_groups
from exactm.writing.rationals import nearest_double, readable
from exactm.writing.report import Block, Report

_FEWER_DRAWS = "Or ask for fewer draws."
_REMEMBERED_CELLS = 10**7


@dataclass(frozen=True, repr=False, kw_only=True)
class Estimate(Report):
    """A Monte Carlo estimate of the m-test's p-value.

    Attributes
    ----------
    estimate : float
        (hits + 1) / (draws + 1), which is never 0.
    interval : (float, float)
        The Clopper-Pearson interval for the exact p-value.
    confidence : mpq
    hits : int
        How many draws were no more probable than the observed table.
    ties : int
        How many of those were exactly as probable.
    draws, seed : int
    alternative : str
    labelled : Table
    """

    estimate: float
    interval: tuple[float, float]
    confidence: mpq
    hits: int
    ties: int
    draws: int
    seed: int
    alternative: Alternative
    labelled: Table

    def to_dict(self) -> dict[str, Any]:
        """What `exactm estimate --json` prints."""
        return {
            "table": [list(row) for row in self.labelled.counts],
            "alternative": self.alternative,
            "method": "Monte Carlo",
            "estimate": self.estimate,
            "interval": list(self.interval),
            "confidence": nearest_double(self.confidence),
            "hits": self.hits,
            "ties": self.ties,
            "draws": self.draws,
            "seed": self.seed,
            "notes": list(self.labelled.notes),
            "warnings": list(self.labelled.warnings),
        }

    def _blocks(self) -> list[Block]:
        low, high = map(_shown, self.interval, (ROUND_FLOOR, ROUND_CEILING))
        level = f"{readable(100 * self.confidence)}% confidence"
        if self.hits:
            figures = {
                "estimated p-value": _shown(self.estimate, ROUND_HALF_EVEN),
                "interval": f"{low} to {high}  ({level}, Clopper-Pearson)",
            }
        else:
            figures = {"estimated p-value": f"below {high}  ({level}); it may be far smaller"}
        figures["draws"] = f"{self.draws:,}  (in the tail: {self.hits:,}; tied: {self.ties:,})"
        figures["seed"] = str(self.seed)
        return [
            f"Monte Carlo estimate of the m-test ({self.alternative}), not an exact p-value",
            *table_blocks(self.labelled, self.alternative),
            figures,
        ]


def estimate(
    table: TableLike,
    alternative: Alternative = "two-sided",
    *,
    groups: Groups | None = None,
    draws: int = 200_000,
    seed: int | None = None,
    confidence: Any = 0.99,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Estimate:
    """A Monte Carlo estimate of the m-test's p-value, for tables beyond exact reach.

    Parameters
    ----------
    table, alternative, groups, work_limit, memory_limit, progress, **reading
        As in `m_test`.
    draws, seed
        As in `simulate`, which gives the same tables for the same seed.
    confidence : float, str, Fraction or mpq
        The interval's coverage: at least 0.5, and below 1.

    Returns
    -------
    Estimate
        With `estimate`, `interval`, `hits`, `ties`, `draws` and `seed`.

    Notes
    -----
    Whether a drawn table belongs to the tail is decided exactly, ties included, so the only
    error is that of sampling.

    Examples
    --------
    >>> low, high = estimate([[2, 6], [7, 2]], seed=1).interval
    >>> low < 2614 / 109395 < high
    True
    """
    labelled = as_table(table, groups, **reading)
    design = labelled.design(alternative)
    draws, seed = simulation.checked_draws(draws), simulation.checked_seed(seed)
    coverage = as_probability(confidence, "the confidence", "0.95")
    if not mpq(1, 2) <= coverage < 1:
        raise InputError(
            f"the confidence must be at least 0.5 and below 1, not {readable(coverage)}"
        )

    observed, batches = labelled.counts, simulation.batches(design, "null", draws, seed)
    if design.alternative == "greater":
        observed, batches = swap_groups(observed), (batch[:, :, ::-1] for batch in batches)
    kind = TwoSided if design.alternative == "two-sided" else OneSided
    judge = kind(observed, work_limit, memory_limit)
    seconds = simulation.drawing_seconds(design, draws) + draws * judge.screen_seconds
    job = f"{draws:,} draws from {design}"
    refuse_past_limits(job, Cost(seconds), work_limit, memory_limit, _FEWER_DRAWS)

    orders: Counter[int] = Counter()
    for counted in _compared(batches, judge, draws, work_limit):
        orders += counted
        if progress:
            progress(orders.total() / draws)
    hits = orders[-1] + orders[0]
    return Estimate(
        estimate=(hits + 1) / (draws + 1),
        interval=clopper_pearson(hits, draws, coverage),
        confidence=coverage,
        hits=hits,
        ties=orders[0],
        draws=draws,
        seed=seed,
        alternative=design.alternative,
        labelled=labelled,
    )


def _compared(
    batches: Iterator[simulation.Integers],
    judge: TwoSided | OneSided,
    draws: int,
    work_limit: float,
) -> Iterator[Counter[int]]:
    """For each batch, how many tables are less probable (-1), tied (0) and more probable (1)."""
    settled: dict[bytes, int] = {}
    done = 0
    for batch in batches:
        screened = judge.screen(batch)
        orders = Counter({order: int(np.count_nonzero(screened == order)) for order in (-1, 1)})
        close = batch[screened == 0]
        keys = judge.keys(close)
        firsts, repeats = simulation.distinct(keys)
        if len(settled) * (keys.shape[1] + 12) > _REMEMBERED_CELLS:
            settled.clear()
        new = [first for first in firsts if keys[first].tobytes() not in settled]
        # How many draws need a closer look shows only now. Expect as many in each batch.
        done += len(batch)
        cost = Cost(len(new) * judge.settle_seconds * (1 + (draws - done) / len(batch)))
        job = "comparing the draws that doubles cannot tell from the observed table"
        refuse_past_limits(job, cost, work_limit, advice=_FEWER_DRAWS)
        for first in new:
            settled[keys[first].tobytes()] = judge.settle(simulation.as_counts(close[first]))
        for first, repeat in zip(firsts, repeats, strict=True):
            orders[settled[keys[first].tobytes()]] += repeat
        yield orders


def _shown(value: float, rounding: str) -> str:
    return f"{float(Context(prec=4, rounding=rounding).create_decimal(value)):.4g}"
