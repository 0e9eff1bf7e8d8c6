"""Power and Type I error rates in a 2×2 design, with worst cases and calibrated levels."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import count, groupby
from operator import itemgetter

from gmpy2 import mpq

from exactm.comparison.nuisance import Successes, binomial_weights
from exactm.error_rates import rankings
from exactm.error_rates.performance import (
    Calibrated,
    Performance,
    PowerFunction,
    RocPoint,
    TwoByTwoPerformance,
)
from exactm.error_rates.thetas import Thetas, equally_likely
from exactm.planning.costs import error_rate_costs
from exactm.planning.limits import Limits
from exactm.progress import Progress
from exactm.tables.design import Design
from exactm.writing.rationals import readable

TESTS = len(rankings.TITLES)


def study(design: Design, alpha: mpq, limits: Limits, progress: Progress) -> dict[str, Performance]:
    """Every test of `rankings.TITLES`."""
    null, _ = rankings.m_tests(design)
    uniform = rankings.uniform_chances(design)
    power_cost = partial(error_rate_costs.two_by_two_power, design)
    tests: dict[str, Performance] = {}
    for name, title in rankings.TITLES.items():
        ranking = rankings.ranking(name, design)
        roc = tuple(map(RocPoint, ranking.running_totals(null), ranking.running_totals(uniform)))
        rejected, safe = ranking.rejected(alpha), ranking.within_size(alpha)
        region = ranking.region(rejected)
        power_at = partial(_power, design.sizes, region)
        if ranking.pvalues is None:  # Barnard's test is calibrated by its definition
            level = alpha
        else:
            level = ranking.pvalues[safe - 1] if safe > 0 else mpq(0)
        tests[name] = TwoByTwoPerformance(
            title=title,
            sizes=design.sizes,
            outcomes=2,
            region=region,
            average_power=roc[rejected].power,
            average_size=roc[rejected].size,
            size_at_equal_shares=power_at(equally_likely(design)),
            worst_size=ranking.size(rejected).maximum(),
            calibrated=Calibrated(
                level=level,
                decimal=_decimal(level, ranking, safe),
                average_power=roc[safe].power,
                worst_size=ranking.size(safe).maximum(),
                region=ranking.region(safe),
            ),
            roc=roc,
            _power=PowerFunction(power_at, power_cost, limits),
        )
        progress(len(tests) / TESTS)
    return tests


def _power(sizes: Sequence[int], region: Sequence[Successes], thetas: Thetas) -> mpq:
    first, first_total = binomial_weights(sizes[0], thetas[0][0])
    second, second_total = binomial_weights(sizes[1], thetas[1][0])
    total = 0
    for x, tables in groupby(region, key=itemgetter(0)):  # one long product for each x
        total += first[x] * sum(second[y] for _, y in tables)
    return mpq(total, first_total * second_total)


def _decimal(level: mpq, ranking: rankings.Ranking, ranks: int) -> str:
    """`level` rounded up, to about three digits or as many more as reject the same ranks."""
    first_place = len(str(level.denominator // max(level.numerator, 1)))
    for places in count(first_place + 2):
        rounded = mpq(math.ceil(level * 10**places), 10**places)
        if ranking.rejected(rounded) == ranks:
            break
    digits = 1
    while mpq(readable(rounded, digits)) != rounded:
        digits += 1
    return readable(rounded, digits)
