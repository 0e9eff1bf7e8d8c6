"""Cases held against a route that did not compute them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from exactm.conformance.vectors.cases import Case
from exactm.cross_checks.confirmation import confirm, confirmation_cost
from exactm.engines.tail import Tail
from exactm.planning.limits import Cost, Limits
from exactm.progress import Progress, part_of


def confirmed(
    cases: Sequence[Case], limits: Limits, progress: Progress
) -> tuple[tuple[Case, ...], list[str]]:
    """The cases with their `confirmed_by`, and a note if some are past the limits.

    The work limit is on all the cases together, and the cheapest are taken first. A route that
    finds another answer raises `Disagreement`.
    """
    valid = [case for case in cases if not case.error]
    costs = {case.id: confirmation_cost(case.table, case.alternative, case.ties) for case in valid}
    affordable, total = [], 0.0
    for case in sorted(valid, key=lambda case: costs[case.id]):
        seconds, gigabytes = costs[case.id]
        if limits.allow(Cost(total + seconds, gigabytes)):
            affordable.append(case)
            total += seconds

    routes: dict[str, tuple[str, ...]] = dict.fromkeys(costs, ())
    done = 0.0
    for case in affordable:
        claimed, part = (
            Tail(case.probability, case.pvalue, case.ties),
            costs[case.id].seconds / total,
        )
        routes[case.id] = confirm(
            case.table, case.alternative, claimed, limits, part_of(progress, done, part)
        )
        done += part
        progress(min(done, 1))

    notes = []
    if unconfirmed := sum(not names for names in routes.values()):
        notes.append(
            f"No second route reached {unconfirmed:,} of the {len(valid):,} valid cases, so their "
            f"confirmed_by is empty. {_limits_for_all(list(costs.values()), limits)}"
        )
    return tuple(replace(case, confirmed_by=routes.get(case.id)) for case in cases), notes


def _limits_for_all(costs: list[Cost], limits: Limits) -> str:
    seconds, gigabytes = sum(cost.seconds for cost in costs), max(cost.gigabytes for cost in costs)
    options = []
    if seconds > limits.seconds:
        options.append(f"--work-limit {_rounded_up(seconds):g}")
    if gigabytes > limits.gigabytes:
        options.append(f"--memory-limit {_rounded_up(gigabytes):g}")
    return f"To confirm them all would need {' '.join(options)}."


def _rounded_up(limit: float) -> float:
    """To two significant digits.

    >>> _rounded_up(251.3)
    260.0
    """
    unit = 10.0 ** (math.floor(math.log10(limit)) - 1)
    return (limit // unit + 1) * unit
