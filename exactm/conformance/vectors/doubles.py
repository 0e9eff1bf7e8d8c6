"""What doubles can settle, when they are used as docs/definitions.md says."""

import math

from gmpy2 import mpq

from exactm.conformance.vectors.cases import Case
from exactm.conformance.vectors.flags import SMALLEST_NORMAL
from exactm.conformance.vectors.ranked_tables import can_be_ranked, close_in_odds, ranked_tables
from exactm.tables.design import Design

_USUAL_RTOL = 1e-9
_NEGLIGIBLE_CHANCE = 1e-3
_FIXED_TOLERANCE = 1e-9  # the part of the tolerance for ties that does not grow with N


def suits_doubles(case: Case) -> bool:
    """Whether doubles hold a valid case's probability, and give its p-value to a relative 1e-9."""
    if case.probability < SMALLEST_NORMAL or error_bound(case.design) > _USUAL_RTOL:
        return False
    if can_be_ranked(case.design):
        return near_ties(case) == 0
    # The design is too large to look for near-ties. One would come with as many ties as this table
    # has, so they would add this share to the p-value. That must be harmless, or else unlikely.
    share = case.ties * case.probability / case.pvalue
    chance = _advised_tolerance(case.design) / share
    return bool(10 * share < _USUAL_RTOL or chance < _NEGLIGIBLE_CHANCE)


def error_bound(design: Design) -> float:
    """The relative error to expect, at worst, of a probability from log-factorials in doubles.

    Each of a dozen terms is off by a rounding of the largest. A table of log-factorials that was
    made by adding logarithms drifts as a random walk does, but for the part that cancels.
    """
    roundings = 16 + math.sqrt(design.total - max(design.sizes))
    return roundings * 2**-53 * (16 + math.lgamma(design.total + design.outcomes))


def tie_tolerance(design: Design) -> float:
    """The widest tolerance for ties that an implementation in doubles has reason to use."""
    return _FIXED_TOLERANCE + 1e-12 * math.lgamma(design.total + 2)


def near_ties(case: Case) -> int:
    """How many more probable tables may lie within `tie_tolerance` of this one.

    A two-sided test compares log P, and a one-sided test log u - log v. In a design that is too
    large to list, this is a generous estimate, or 0 if the odds are 1,000 to 1 against any.
    """
    design = case.design
    if case.alternative != "two-sided" and can_be_ranked(design):
        return close_in_odds(case.table, case.alternative, tie_tolerance(design)) - case.ties
    if ranked := ranked_tables(design):  # its slack for rounding is the part that grows with N
        return len(ranked.ranks_near(case.probability, _FIXED_TOLERANCE)) - case.ties
    # On average they hold about this share of the p-value, and they come with their own ties.
    expected = mpq(tie_tolerance(design)) * case.pvalue / case.probability
    return int(20 * expected) + 4 * case.ties if expected > _NEGLIGIBLE_CHANCE else 0


def _advised_tolerance(design: Design) -> mpq:
    return mpq(1e-11 + 1e-14 * math.lgamma(design.total + 2))
