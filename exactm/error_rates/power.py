"""The size and power of the tests in any design: exact where that is within reach."""

from collections.abc import Callable, Iterable
from functools import partial
from operator import le
from typing import Any, Literal, NamedTuple, get_args

from exactm.error_rates import any_design, two_by_two
from exactm.error_rates.performance import FEWER_DIGITS, Performance
from exactm.error_rates.simulated import Simulation
from exactm.error_rates.study import PowerStudy, with_points
from exactm.error_rates.thetas import Shares, as_shares
from exactm.monte_carlo.simulation import checked_draws, checked_seed
from exactm.planning.limits import (
    MEMORY_LIMIT,
    WORK_LIMIT,
    Cost,
    check_limits,
    describe_seconds,
    refuse_past_limits,
)
from exactm.planning.rough import describe
from exactm.progress import Progress, ignore_progress
from exactm.tables.design import Design, as_design, one_of
from exactm.tables.probabilities import as_probability

Method = Literal["auto", "exact", "simulate"]
METHODS: tuple[Method, ...] = get_args(Method)
DRAWS = 100_000

_LEFT_OUT = (
    "Barnard's test, the one-sided tests, the rejection regions, the worst Type I error rates and\n"
    "the calibrated levels are left out. The full exact study would take {} and {:.2g} GB."
)


class _Plan(NamedTuple):
    """One way to study a design."""

    cost: Cost
    chance_cost: Callable[[Shares], Cost]
    tests: int
    run: Callable[[Cost, Progress], dict[str, Performance]]
    seed: int | None = None


def power(
    sizes: Iterable[int],
    alpha: Any = 0.05,
    *,
    outcomes: int = 2,
    thetas: Iterable[Any] = (),
    method: Method = "auto",
    draws: int = DRAWS,
    seed: int | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
) -> PowerStudy:
    """The size and power of the m-test, beside Fisher's test and, for 2×2, Barnard's.

    Parameters
    ----------
    sizes, outcomes
        As in `distribution`.
    alpha : float, str, Fraction or mpq
        A test rejects when p ≤ alpha. A float means the decimal that it prints as.
    thetas : sequence
        Points at which to report the power too. Each is a sequence of what `power_at` takes.
    method : {"auto", "exact", "simulate"}
        `auto` is exact within the limits, and simulates past them.
    draws, seed
        As in `simulate`. Each of the m-test's simulated figures takes `draws` tables.
    work_limit, memory_limit, progress
        As in `m_test`.

    Returns
    -------
    PowerStudy
        Maps "m-test" and "fisher" to results with `average_power`, `average_size`,
        `size_at_equal_shares` and `power_at(theta1, theta2, ...)`. An exact 2×2 study also has
        "barnard" and the one-sided m-tests "less" and "greater", and its results also have
        `region`, `worst_size`, `calibrated` and `roc`.

    Examples
    --------
    >>> study = power((10, 7), alpha=0.05)
    >>> study["m-test"].average_power, study["m-test"].calibrated.average_power
    (mpq(17,44), mpq(15,44))
    >>> power((7, 7, 7), outcomes=3)["m-test"].size_at_equal_shares
    mpq(500575664,3486784401)
    """
    design, level = as_design(sizes, outcomes), as_probability(alpha, "alpha")
    points = tuple(as_shares(theta, design) for theta in thetas)
    simulation = Simulation(design, level, checked_draws(draws), checked_seed(seed))
    check_limits(work_limit, memory_limit)
    limit = Cost(work_limit, memory_limit)
    plan = _chosen(simulation, one_of("method", method, METHODS), limit)
    job = f"{'the' if plan.seed is None else 'simulating the'} error rates of {describe(design)}"
    advice = "Or use --method simulate." if plan.seed is None else "Or ask for fewer draws."
    refuse_past_limits(job, plan.cost, *limit, advice)
    total = with_points(plan.cost, list(map(plan.chance_cost, points)), plan.tests)
    refuse_past_limits(f"{job} at the given theta", total, *limit, FEWER_DIGITS)
    tests = plan.run(limit, progress or ignore_progress)
    notes = [] if plan.seed is None else [simulation.note()]
    if _is_two_by_two(design) and "barnard" not in tests:
        seconds, gigabytes = two_by_two.cost(design)
        notes.append(_LEFT_OUT.format(describe_seconds(seconds), gigabytes))
    return PowerStudy(
        sizes=design.sizes,
        outcomes=design.outcomes,
        alpha=level,
        seed=plan.seed,
        notes=tuple(notes),
        _tests=tests,
        _points=points,
    )


def _chosen(simulation: Simulation, method: Method, limit: Cost) -> _Plan:
    """The most informative plan that is within the limits, or else the one to be refused."""
    design, plans = simulation.design, []
    engines = [two_by_two, any_design] if _is_two_by_two(design) else [any_design]
    for exact in engines if method != "simulate" else ():
        chance_cost = partial(exact.chance_cost, design)
        run = partial(exact.study, design, simulation.alpha)
        plans.append(_Plan(exact.cost(design), chance_cost, exact.TESTS, run))
    if method != "exact":
        cost, run = simulation.cost(), partial(simulation.study)
        plans.append(_Plan(cost, simulation.chance_cost, 2, run, simulation.seed))
    fitting = (plan for plan in plans if all(map(le, plan.cost, limit)))
    return next(fitting, min(plans, key=lambda plan: plan.cost))


def _is_two_by_two(design: Design) -> bool:
    return (design.outcomes, len(design.sizes)) == (2, 2)
