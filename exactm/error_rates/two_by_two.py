"""Size and power in a 2×2 design, with certified worst cases and calibrated levels."""

from collections.abc import Sequence
from functools import partial
from itertools import count, groupby

from gmpy2 import mpq

from exactm.comparison.nuisance import Cell, binomial_weights
from exactm.error_rates import rankings
from exactm.error_rates.performance import (
    Calibrated,
    Performance,
    Rejection,
    RocPoint,
    TwoByTwoPerformance,
)
from exactm.error_rates.thetas import Shares, chance_bits, equal_shares
from exactm.planning.limits import Cost
from exactm.planning.rough import gcd_seconds, product_seconds
from exactm.progress import Progress
from exactm.tables.design import Design
from exactm.writing.rationals import readable

TESTS = len(rankings.TITLES)


def study(design: Design, alpha: mpq, limit: Cost, progress: Progress) -> dict[str, Performance]:
    """Every test of `rankings.TITLES`."""
    null, uniform = rankings.m_tests(design)[0], rankings.uniform_chances(design)
    tests: dict[str, Performance] = {}
    for name, title in rankings.TITLES.items():
        ranking = rankings.ranking(name, design)
        roc = tuple(map(RocPoint, ranking.running_totals(null), ranking.running_totals(uniform)))
        rejected, safe = ranking.rejected(alpha), ranking.within_size(alpha)
        region = ranking.region(rejected)
        chance = partial(_chance, design.sizes, region)
        level = [mpq(0), *ranking.pvalues][safe] if ranking.pvalues else alpha
        tests[name] = TwoByTwoPerformance(
            title=title,
            sizes=design.sizes,
            outcomes=2,
            region=region,
            average_power=roc[rejected].power,
            average_size=roc[rejected].size,
            size_at_equal_shares=chance(equal_shares(design)),
            worst_size=ranking.size(rejected).maximum(),
            calibrated=Calibrated(
                level=level,
                decimal=_decimal(level, ranking, safe),
                average_power=roc[safe].power,
                worst_size=ranking.size(safe).maximum(),
                region=ranking.region(safe),
            ),
            roc=roc,
            _rejection=Rejection(chance, partial(chance_cost, design), limit),
        )
        progress(len(tests) / TESTS)
    return tests


def cost(design: Design) -> Cost:
    """Of `study`."""
    return rankings.cost(design, listings=7, maxima=7)


def chance_cost(design: Design, shares: Shares) -> Cost:
    """Of one test's power: the binomial chances, their sums and products, and a long fraction."""
    (n1, n2), (first, second) = design.sizes, chance_bits(design.sizes, shares)
    products = (3 * n1 + 3) * product_seconds(first / 2) + (3 * n2 + 3) * product_seconds(
        second / 2
    )
    products += (n1 + 1) * product_seconds((first + second) / 2)
    sums = (n1 + 1) * (n2 + 1) * (1e-7 + 2e-11 * second)
    gigabytes = ((n1 + 20) * first + (n2 + 20) * second) / 8e9
    return Cost(products + sums + 2 * gcd_seconds(first + second), gigabytes)


def _chance(sizes: Sequence[int], region: Sequence[Cell], shares: Shares) -> mpq:
    first, first_total = binomial_weights(sizes[0], shares[0][0])
    second, second_total = binomial_weights(sizes[1], shares[1][0])
    lines = groupby(region, key=lambda cell: cell[0])
    total = sum(first[x] * sum(second[y] for _, y in cells) for x, cells in lines)
    return mpq(total, first_total * second_total)


def _decimal(level: mpq, ranking: rankings.Ranking, ranks: int) -> str:
    """`level` rounded up, to about three digits or as many more as reject the same ranks."""
    zeros = len(str(level.denominator // max(level.numerator, 1)))
    scales = (10**places for places in count(zeros + 2))
    decimals = (mpq(-(-level * scale // 1), scale) for scale in scales)
    chosen = next(decimal for decimal in decimals if ranking.rejected(decimal) == ranks)
    return next(text for digits in count(1) if mpq(text := readable(chosen, digits)) == chosen)
