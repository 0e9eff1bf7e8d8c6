"""Each way to a table's probability or p-value, and what it will cost."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations_with_replacement, product
from operator import sub
from typing import NamedTuple

from gmpy2 import mpq

from exactm.cross_checks import integrals, quadrature
from exactm.engines import one_sided_2x2
from exactm.model import closed_forms, walks
from exactm.planning import engine_costs
from exactm.planning.choice import plan
from exactm.planning.limits import Cost
from exactm.planning.rough import (
    binomial_seconds,
    capped_exp,
    denominator_bits,
    gcd_seconds,
    log_tables,
)
from exactm.progress import ignore_progress
from exactm.tables.design import Design
from exactm.tables.table import Counts, as_less, columns


class Answer(NamedTuple):
    """What a route found."""

    value: mpq
    error: mpq = mpq(0)
    """A bound on the distance to the truth. It is 0 for an exact route."""
    ties: int | None = None


class Way(NamedTuple):
    """A route, ready to run."""

    name: str
    cost: Cost
    run: Callable[[], Answer]


def to_probability(table: Counts, design: Design, digits: int) -> list[Way]:
    """The four routes, and a fifth where the shape has one."""
    alternative = design.alternative
    exact = [
        ("recursion", _recursion_cost(table, design), walks.probability),
        ("closed form", _closed_form_cost(table, design), closed_forms.probability),
        ("SymPy", integrals.cost(table, alternative), integrals.exact_value),
    ]
    if alternative != "two-sided":
        steps = as_less(table, alternative)[0][0]
        exact.append(("staircase", engine_costs.one_sided_steps(design, steps), _by_staircase))
    ways = [Way(name, cost, partial(_exactly, f, table, alternative)) for name, cost, f in exact]
    for nested in (False, True) if design.outcomes == 3 else (False,):
        cost = quadrature.cost(table, alternative, digits, nested)
        run = partial(_by_quadrature, table, alternative, digits, nested)
        ways.append(Way("nested quadrature" if nested else "quadrature", cost, run))
    return ways


def to_pvalue(table: Counts, design: Design, digits: int) -> list[Way]:
    """The two methods of `m_test`, and the other routes summed over every table of the design."""
    alternative, tables = design.alternative, capped_exp(log_tables(design))
    d = design.outcomes
    typical = tuple(tuple((size + i) // d for size in design.sizes) for i in range(d))
    listing = tables * _closed_form_cost(typical, design).seconds
    by_sympy = tables * integrals.cost(typical, alternative).seconds
    numerically = quadrature.cost(typical, alternative, digits, tables=tables).seconds
    exact_sum = partial(_exact_sum, table, design)
    has_fast_engine = plan(table, alternative).engine != "recursion"
    return [
        *[_by_engine("fast engine", table, alternative, "auto")] * has_fast_engine,
        _by_engine("recursion", table, alternative, "recursion"),
        Way("closed form", Cost(listing), partial(exact_sum, closed_forms.probability)),
        Way("SymPy", Cost(by_sympy), partial(exact_sum, integrals.exact_value)),
        Way("quadrature", Cost(listing + numerically), partial(_float_sum, table, design, digits)),
    ]


Formula = Callable[[Counts, str], mpq]


def _exactly(formula: Formula, table: Counts, alternative: str) -> Answer:
    return Answer(mpq(formula(table, alternative)))


def _by_staircase(table: Counts, alternative: str) -> mpq:
    return one_sided_2x2.probability(as_less(table, alternative))


def _by_quadrature(table: Counts, alternative: str, digits: int, nested: bool = False) -> Answer:
    found = quadrature.integrate(table, alternative, digits, nested)
    return Answer(quadrature.as_fraction(found.value), quadrature.as_fraction(found.error))


def _by_engine(name: str, table: Counts, alternative: str, method: str) -> Way:
    chosen = plan(table, alternative, method)

    def run() -> Answer:
        tail = chosen.run(ignore_progress)
        return Answer(tail.pvalue, ties=int(tail.ties))

    return Way(name, chosen.cost, run)


def _tail(table: Counts, design: Design, formula: Formula) -> Iterator[tuple[Counts, mpq, bool]]:
    """The tables that count, each with its probability and whether it is a tie."""
    observed = formula(table, design.alternative)
    for groups in product(*(_columns(size, design.outcomes) for size in design.sizes)):
        other = columns(groups)
        if (probability := formula(other, design.alternative)) <= observed:
            yield other, probability, probability == observed


def _columns(size: int, outcomes: int) -> Iterator[tuple[int, ...]]:
    """Listed here afresh, so that a table which the engines miss is noticed."""
    for cuts in combinations_with_replacement(range(size + 1), outcomes - 1):
        yield tuple(map(sub, (*cuts, size), (0, *cuts)))


def _exact_sum(table: Counts, design: Design, formula: Formula) -> Answer:
    total, ties = mpq(0), 0
    for _, probability, tied in _tail(table, design, formula):
        total, ties = total + probability, ties + tied
    return Answer(total, ties=ties)


def _float_sum(table: Counts, design: Design, digits: int) -> Answer:
    """No number of digits can decide a tie, so the closed form says which tables count."""
    total = error = mpq(0)
    for other, _, _ in _tail(table, design, closed_forms.probability):
        found = _by_quadrature(other, design.alternative, digits)
        total, error = total + found.value, error + found.error
    return Answer(total, error)


def _recursion_cost(table: Counts, design: Design) -> Cost:
    if design.alternative == "two-sided":
        steps = design.total - sum(table[-1])
        bits = min(denominator_bits(design), (steps + len(table)) * design.total.bit_length())
        each = 5e-6 + len(table) * (3e-7 + 2e-8 * len(table[0])) + 4e-10 * bits
    else:
        (s1, s2), (_, f2) = as_less(table, design.alternative)
        steps, bits = s1 + s2 + 2 * f2 + 1, denominator_bits(design)
        each = 2e-5 + gcd_seconds(bits)
    return Cost(steps * each + gcd_seconds(bits), bits * 4e-9)


def _closed_form_cost(table: Counts, design: Design) -> Cost:
    if design.alternative == "two-sided":
        return engine_costs.two_sided_probability(table)
    terms = as_less(table, design.alternative)[0][0] + 1
    seconds = (terms + 1) * binomial_seconds(design.total + 2, design.sizes[0] + 1)
    return Cost(
        1e-5 + seconds + gcd_seconds(denominator_bits(design)), denominator_bits(design) * 4e-9
    )
