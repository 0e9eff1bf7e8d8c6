"""The outcome probabilities in each group, at which a power is asked for."""

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import lcm, mpq, mpz

from exactm.errors import InputError
from exactm.tables.design import Design
from exactm.tables.probabilities import as_probability
from exactm.writing.rationals import fraction_text, readable

Thetas = tuple[tuple[mpq, ...], ...]
"""For each group, the probability of each outcome."""


def as_thetas(thetas: Iterable[Any], design: Design) -> Thetas:
    """A θ for each group, checked. A lone sequence of probabilities stands for every group.

    Not so in a 2×2 design, where (0.3, 0.7) could as well mean θ1 and θ2.

    >>> as_thetas([0.25, ("1/3", "2/3")], Design((10, 7)))
    ((mpq(1,4), mpq(3,4)), (mpq(1,3), mpq(2,3)))
    """
    given = list(thetas) if _is_sequence(thetas) else [thetas]
    groups = len(design.sizes)
    is_lone_sequence = len(given) == 1 and _is_sequence(given[0])
    if is_lone_sequence and (design.outcomes, groups) != (2, 2):
        return (_one_group(given[0], design.outcomes),) * groups
    if len(given) != groups:
        number = "two" if groups == 2 else groups
        needed = "probabilities" if design.outcomes == 2 else "lists of outcome probabilities"
        raise InputError(f"theta needs {number} {needed}, one per group, and has {len(given)}")
    return tuple(_one_group(theta, design.outcomes) for theta in given)


def equally_likely(design: Design) -> Thetas:
    """Every outcome equally likely in every group."""
    group = (mpq(1, design.outcomes),) * design.outcomes
    return (group,) * len(design.sizes)


def odds(group: Sequence[mpq]) -> tuple[mpz, ...]:
    """Whole numbers in the ratio of one group's probabilities. They sum to the denominator."""
    denominator = lcm(*(theta.denominator for theta in group))
    return tuple(mpz(theta * denominator) for theta in group)


def thetas_record(thetas: Thetas) -> dict[str, Any]:
    """`theta1`, `theta2` and so on: a fraction, or with more than two outcomes a list of them."""
    record: dict[str, Any] = {}
    for j, group in enumerate(thetas, start=1):
        fractions = list(map(fraction_text, group))
        record[f"theta{j}"] = fractions if len(group) > 2 else fractions[0]
    return record


def thetas_in_words(thetas: Thetas) -> str:
    """As in `theta1 = 0.2, theta2 = 0.7`."""
    texts = []
    for group in thetas:
        shown = group if len(group) > 2 else group[:1]
        texts.append(":".join(map(readable, shown)))
    if len(thetas) > 2 and len(set(thetas)) == 1:
        return f"theta = {texts[0]} in every group"
    return ", ".join(f"theta{j} = {text}" for j, text in enumerate(texts, start=1))


def _one_group(theta: Any, outcomes: int) -> tuple[mpq, ...]:
    listed = theta if _is_sequence(theta) else [theta]
    group = tuple(as_probability(each, "each theta", "0.2 or 1/5") for each in listed)
    if len(group) == 1 and outcomes == 2:
        return group[0], 1 - group[0]
    if len(group) != outcomes:
        raise InputError(
            f"each group needs a probability for each of the {outcomes} outcomes, and one has "
            f"{len(group)}; on the command line, put colons between them, as in 0.5:0.3:0.2"
        )
    excess = sum(group) - 1
    if excess != 0:
        raise InputError(
            "a group's outcome probabilities must add up to exactly 1, and these are "
            f"{readable(abs(excess))} {'over' if excess > 0 else 'short'}; "
            "a third can be written 1/3"
        )
    return group


def _is_sequence(value: Any) -> bool:
    text_or_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not text_or_scalar
