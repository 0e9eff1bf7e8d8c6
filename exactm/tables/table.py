"""Counts with their labels."""

from dataclasses import dataclass, replace
from itertools import compress

from exactm.tables.design import Design, checked_alternative

Counts = tuple[tuple[int, ...], ...]
"""One tuple for each outcome, with one count for each group."""

Labels = tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """A table as it was understood: outcomes in rows, groups in columns.

    `read_table` makes one, and every function that takes a table takes one.
    """

    counts: Counts
    outcome_labels: Labels | None = None
    group_labels: Labels | None = None
    transposed: bool = False
    """Whether the input had its groups in rows."""
    notes: tuple[str, ...] = ()
    """What was left out of the input, or assumed about it."""
    warnings: tuple[str, ...] = ()
    """Each doubt that this is the table that was meant, with the option that settles it."""

    @property
    def outcome_names(self) -> Labels:
        """The user's labels, or `outcome 1`, `outcome 2` and so on."""
        return _names(self.outcome_labels, "outcome", len(self.counts))

    @property
    def group_names(self) -> Labels:
        """The user's labels, or `group 1`, `group 2` and so on."""
        return _names(self.group_labels, "group", len(self.counts[0]))

    def design(self, alternative: str = "two-sided") -> Design:
        """The design that this table belongs to, if `alternative` fits its shape."""
        sizes, outcomes = column_sums(self.counts), len(self.counts)
        return Design(sizes, outcomes, checked_alternative(alternative, outcomes, len(sizes)))

    def transpose(self) -> "Table":
        """The same table with the roles of rows and columns exchanged."""
        return replace(
            self,
            counts=columns(self.counts),
            outcome_labels=self.group_labels,
            group_labels=self.outcome_labels,
            transposed=not self.transposed,
        )

    def grid(self) -> list[list[str]]:
        """The cells to display, under and beside their names."""
        named = zip(self.outcome_names, self.counts, strict=True)
        return [["", *self.group_names], *([name, *map(str, row)] for name, row in named)]


def columns(counts: Counts) -> Counts:
    """One tuple for each group."""
    return tuple(zip(*counts, strict=True))


def column_sums(counts: Counts) -> tuple[int, ...]:
    """The group sizes."""
    return tuple(map(sum, columns(counts)))


def without_empty_groups(counts: Counts) -> Counts:
    """The groups that have a trial. The rows stay, even if no group is left."""
    sizes = column_sums(counts)
    return tuple(tuple(compress(row, sizes)) for row in counts)


def swap_groups(counts: Counts) -> Counts:
    """The columns in reverse order, which turns `greater` into `less`."""
    return tuple(row[::-1] for row in counts)


def as_less(counts: Counts, alternative: str) -> Counts:
    """The table for which `less` is the same test as the one-sided `alternative` is for this."""
    return counts if alternative == "less" else swap_groups(counts)


def mirrored(counts: Counts) -> Counts:
    """Groups and outcomes both swapped, which keeps a one-sided null and every probability."""
    return swap_groups(counts[::-1])


def inline(counts: Counts) -> str:
    """The form that the command line reads.

    >>> inline(((2, 6), (7, 2)))
    '2 6; 7 2'
    """
    return "; ".join(" ".join(map(str, row)) for row in counts)


def _names(labels: Labels | None, noun: str, length: int) -> Labels:
    numbered = [f"{noun} {i + 1}" for i in range(length)]
    if not labels:
        return tuple(numbered)
    return tuple(labels[i] or numbered[i] for i in range(length))
