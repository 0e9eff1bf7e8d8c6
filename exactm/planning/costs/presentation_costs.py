"""What an explanation or a plot will cost, beyond the test itself."""

from exactm.planning.costs import engine_costs
from exactm.planning.costs.error_rate_costs import rankings
from exactm.planning.costs.rough import denominator_bits, gcd_seconds
from exactm.planning.limits import Cost, Limits
from exactm.tables.design import Design

_LISTING_SECONDS = 1.0  # an explanation is not worth a longer wait for its list


def explained_steps(design: Design, steps: int) -> Cost:
    """To find so many steps of the paper's recursion, and write them down."""
    bits, cells = denominator_bits(design), design.outcomes * len(design.sizes)
    fractions = 1 if design.alternative == "two-sided" else 6
    seconds = 1e-4 + 1e-6 * cells + fractions * gcd_seconds(bits)
    return Cost(steps * seconds, steps * (2000 + 20 * cells + 4 * bits) / 1e9)


def tail_is_worth_listing(design: Design, limits: Limits) -> bool:
    """Whether an explanation should visit every table of the design."""
    cost = engine_costs.listing(design)
    return cost.seconds <= _LISTING_SECONDS and limits.allow(cost)


def tail_plot(design: Design) -> Cost:
    """Of `plot_tail`."""
    return rankings(design, listings=2)


def surfaces_plot(design: Design) -> Cost:
    """Of `plot_surfaces`."""
    return rankings(design, listings=3)


def size_plot(design: Design) -> Cost:
    """Of `plot_size`."""
    return rankings(design, listings=4, maxima=6)


def roc_plot(design: Design) -> Cost:
    """Of `plot_roc`, without its simulation. Barnard's test needs maxima at many levels."""
    return rankings(design, listings=12, maxima=30)
