"""Tables to cases: their exact answers and their flags, within the limits."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactm.conformance.vectors import flags
from exactm.conformance.vectors import ranked_tables as landscape
from exactm.conformance.vectors.cases import Case, case_id
from exactm.inference.distribution import distribution
from exactm.planning.choice import plan
from exactm.planning.engine_costs import listing as listing_cost
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT, Cost, refuse_past_limits
from exactm.planning.rough import capped_exp, denominator_bits, describe, log_tables
from exactm.progress import Progress, ignore_progress
from exactm.tables.design import Design
from exactm.tables.table import Counts, Table

_CASE_COST = Cost(4e-4, 3e-6)  # to flag, round and write a small case


def solve(
    inputs: Iterable[tuple[Counts, str]],
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress = ignore_progress,
    near_ties: bool = True,
) -> tuple[Case, ...]:
    """A case for each distinct pair of a checked table and an alternative that fits it.

    The search for near-ties often costs more than the p-value, so it can be left out.
    """
    designs = {given: Table(given[0]).design(given[1]) for given in inputs}
    plans, seconds, places = {}, 0.0, dict[Design, int]()
    for given, design in designs.items():
        plans[given] = chosen = plan(*given)
        search = landscape.cost(design) if near_ties and design not in places else Cost(0)
        places.setdefault(design, len(places))
        seconds += chosen.cost.seconds + search.seconds + _CASE_COST.seconds + flags.seconds(design)
        cost = Cost(seconds, max(chosen.cost.gigabytes, search.gigabytes))
        job = f"solving the tables up to number {len(plans):,}"
        refuse_past_limits(job, cost, work_limit, memory_limit)
    cases: dict[tuple[Counts, str], Case] = {}
    # Design by design, so that the tables of each are put in order only once.
    for given in sorted(plans, key=lambda given: places[designs[given]]):
        tail = plans[given].run(lambda share: progress((len(cases) + share) / len(plans)))
        cases[given] = _case(*given, *tail, near_ties)
        progress(len(cases) / len(plans))
    return tuple(map(cases.__getitem__, plans))


def flagged(cases: Collection[Case]) -> tuple[Case, ...]:
    """The cases with all their flags, those for near-ties included."""
    valid = sorted((case for case in cases if not case.error), key=lambda case: repr(case.design))
    found = {case.id: flags.flags_of(case) for case in valid}
    return tuple(replace(case, flags=found.get(case.id, case.flags)) for case in cases)


def whole_designs(
    designs: Sequence[Design], work_limit: float, memory_limit: float, progress: Progress
) -> tuple[Case, ...]:
    """A case for every table of these designs."""
    costs, total = [], 0.0
    for design in designs:
        total += (tables := capped_exp(log_tables(design)))
        costs += [cases_cost(tables, design, denominator_bits(design)), listing_cost(design)]
        costs += [Cost(landscape.cost(design).seconds + tables * flags.seconds(design))]
    job = f"writing all of {' and '.join(map(describe, designs))}"
    advice = "Or take a sample with --sample N (sample= in Python)."
    refuse_past_limits(
        job, Cost(*map(sum, zip(*costs, strict=True))), work_limit, memory_limit, advice
    )
    cases = []
    for design in designs:
        side = design.alternative
        for e in distribution(
            design.sizes, design.outcomes, side, work_limit=work_limit, memory_limit=memory_limit
        ):
            cases.append(_case(e.table, side, e.probability, e.pvalue, e.ties))
            progress(min(len(cases) / total, 1))
    return tuple(cases)


def cases_cost(cases: float, design: Design, bits: float = 0) -> Cost:
    """What it costs to hold and write this many cases."""
    scale = cases * (1 + design.outcomes * len(design.sizes) / 20 + bits / 500)
    return Cost(scale * _CASE_COST.seconds, scale * _CASE_COST.gigabytes)


def _case(
    table: Counts, side: str, probability: mpq, pvalue: mpq, ties: int, near_ties: bool = True
) -> Case:
    case = Case(
        id=case_id(table, side),
        table=table,
        alternative=side,
        probability=probability,
        pvalue=pvalue,
        ties=int(ties),
    )
    return replace(case, flags=flags.flags_of(case, near_ties))
