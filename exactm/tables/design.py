"""What a test holds fixed: the group sizes, the number of outcomes and the alternative."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import islice
from typing import Literal, TypeVar, get_args

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.tables.counts import MAX_CELLS, as_count, check_cells

Alternative = Literal["two-sided", "less", "greater"]
ALTERNATIVES: tuple[Alternative, ...] = get_args(Alternative)

_Choice = TypeVar("_Choice", bound=str)


@dataclass(frozen=True)
class Design:
    """All tables with these column sums and this many rows. `as_design` checks a user's."""

    sizes: tuple[int, ...]
    outcomes: int = 2
    alternative: Alternative = "two-sided"

    @property
    def total(self) -> int:
        """The paper's N."""
        return sum(self.sizes)


def as_design(sizes: Iterable[int], outcomes: int = 2, alternative: str = "two-sided") -> Design:
    """A checked design, or an `InputError`."""
    if isinstance(sizes, str | bytes | Mapping | Set) or not isinstance(sizes, Iterable):
        raise InputError("sizes must be a sequence of group sizes, such as (10, 7)")
    numbered = enumerate(islice(sizes, MAX_CELLS + 1), start=1)  # an iterator may never end
    checked = tuple(as_count(size, f"the size of group {j}") for j, size in numbered)
    if len(checked) > MAX_CELLS:
        raise TooLargeError(f"a table may have {MAX_CELLS:,} cells, and this has more groups")
    outcomes = as_count(outcomes, "the number of outcomes")
    check_shape(outcomes, len(checked))
    return Design(checked, outcomes, checked_alternative(alternative, outcomes, len(checked)))


def check_shape(outcomes: int, groups: int) -> None:
    """Refuse a shape that no test applies to."""
    if outcomes < 2:
        raise InputError(f"a table needs at least two outcomes, and this has {outcomes}")
    if groups < 2:
        raise InputError(f"a table needs at least two groups, and this has {groups}")
    check_cells(outcomes * groups)


def checked_alternative(alternative: str, outcomes: int, groups: int) -> Alternative:
    """The alternative, if it is known and fits the shape."""
    chosen = one_of("alternative", alternative, ALTERNATIVES)
    if chosen != "two-sided" and (outcomes, groups) != (2, 2):
        raise InputError(
            f"the one-sided test '{chosen}' needs a 2x2 table, and this is {outcomes}x{groups}"
        )
    return chosen


def one_of(name: str, value: object, choices: tuple[_Choice, ...]) -> _Choice:
    """`value` if it is among `choices`, or an `InputError` that lists them."""
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"{name} must be one of {', '.join(choices)}; not {quoted(str(value))}")
