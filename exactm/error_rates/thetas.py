"""The chances of the outcomes in each group, at which a power is asked for."""

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import lcm, mpq, mpz

from exactm.errors import InputError
from exactm.tables.design import Design
from exactm.tables.probabilities import as_probability
from exactm.writing.rationals import fraction_text, readable

Shares = tuple[tuple[mpq, ...], ...]
"""For each group, the probability of each outcome."""


def as_shares(thetas: Iterable[Any], design: Design) -> Shares:
    """A θ for each group, checked. A lone sequence of shares stands for every group.

    Not so in a 2×2 design, where (0.3, 0.7) could as well mean θ1 and θ2.

    >>> as_shares([0.25, ("1/3", "2/3")], Design((10, 7)))
    ((mpq(1,4), mpq(3,4)), (mpq(1,3), mpq(2,3)))
    """
    given, groups = list(thetas) if _is_sequence(thetas) else [thetas], len(design.sizes)
    if len(given) == 1 and _is_sequence(given[0]) and (design.outcomes, groups) != (2, 2):
        return (_one_group(given[0], design.outcomes),) * groups
    if len(given) != groups:
        number = "two" if groups == 2 else groups
        needed = "probabilities" if design.outcomes == 2 else "lists of outcome probabilities"
        raise InputError(f"theta needs {number} {needed}, one per group, and has {len(given)}")
    return tuple(_one_group(theta, design.outcomes) for theta in given)


def equal_shares(design: Design) -> Shares:
    """Every outcome equally likely in every group."""
    return ((mpq(1, design.outcomes),) * design.outcomes,) * len(design.sizes)


def odds(group: Sequence[mpq]) -> tuple[mpz, ...]:
    """Whole numbers in the ratio of one group's shares. Their sum is the common denominator."""
    denominator = lcm(*(share.denominator for share in group))
    return tuple(mpz(share * denominator) for share in group)


def chance_bits(sizes: Sequence[int], shares: Shares) -> list[int]:
    """Roughly the length of the chance of each group's column."""
    return [size * sum(odds(group)).bit_length() for size, group in zip(sizes, shares, strict=True)]


def shares_record(shares: Shares) -> dict[str, Any]:
    """`theta1`, `theta2` and so on: a fraction, or with more than two outcomes a list of them."""
    return {
        f"theta{j}": list(map(fraction_text, group)) if group[2:] else fraction_text(group[0])
        for j, group in enumerate(shares, start=1)
    }


def shares_in_words(shares: Shares) -> str:
    """As in `theta1 = 0.2, theta2 = 0.7`."""
    texts = [":".join(map(readable, group if group[2:] else group[:1])) for group in shares]
    if len(texts) > 2 and len(set(shares)) == 1:
        return f"theta = {texts[0]} in every group"
    return ", ".join(f"theta{j} = {text}" for j, text in enumerate(texts, start=1))


def _one_group(theta: Any, outcomes: int) -> tuple[mpq, ...]:
    listed = theta if _is_sequence(theta) else [theta]
    shares = tuple(as_probability(share, "each theta", "0.2 or 1/5") for share in listed)
    if len(shares) == 1 and outcomes == 2:
        return shares[0], 1 - shares[0]
    if len(shares) != outcomes:
        raise InputError(
            f"each group needs a probability for each of the {outcomes} outcomes, and one has "
            f"{len(shares)}; on the command line, put colons between them, as in 0.5:0.3:0.2"
        )
    if sum(shares) != 1:
        raise InputError(
            "a group's outcome probabilities must add up to exactly 1, and these are "
            f"{readable(abs(sum(shares) - 1))} {'over' if sum(shares) > 1 else 'short'}; "
            "a third can be written 1/3"
        )
    return shares


def _is_sequence(value: Any) -> bool:
    text_or_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not text_or_scalar
