"""A table and its null hypothesis in words, with the user's labels."""

from typing import Any

from exactm.quoting import for_terminal
from exactm.tables.table import Table
from exactm.writing.report import Block

EXCLUDES_EQUALITY = (
    "This null excludes equality, so a small p-value is no evidence that the groups differ."
)
_MOST_NAMES = 6


def table_blocks(table: Table, alternative: str | None = "two-sided") -> list[Block]:
    """The table as it was understood, and the null hypothesis of `alternative` if there is one."""
    remarks = [orientation_in_words(table), *(f"Note: {note}." for note in table.notes)]
    remarks += [f"Warning: {warning}." for warning in table.warnings]
    if alternative:
        remarks.append(f"Null hypothesis: {null_in_words(table, alternative)}.")
    if alternative in ("less", "greater"):
        remarks.append(EXCLUDES_EQUALITY)
    return [table.grid(), "\n".join(map(for_terminal, remarks))]


def table_record(table: Table) -> dict[str, Any]:
    """The table as it was understood: its part of every result's JSON."""
    return {
        "table": [list(row) for row in table.counts],
        "outcomes": list(table.outcome_names),
        "groups": list(table.group_names),
        "notes": list(table.notes),
        "warnings": list(table.warnings),
    }


def null_in_words(table: Table, alternative: str) -> str:
    """What the test `alternative` assumes. The labels are not escaped.

    >>> null_in_words(Table(((2, 6), (7, 2)), ("cured", "ill"), ("A", "B")), "less")
    'the probability of "cured" is higher in "A" than in "B"'
    """
    outcomes = [f'"{name}"' for name in table.outcome_names]
    groups = [f'"{name}"' for name in table.group_names]
    if alternative != "two-sided":
        direction = "higher" if alternative == "less" else "lower"
        return f"the probability of {outcomes[0]} is {direction} in {groups[0]} than in {groups[1]}"
    everywhere = f"the same in {_listed(groups, 'groups')}"
    if len(outcomes) == 2:
        return f"the probability of {outcomes[0]} is {everywhere}"
    return f"the probabilities of {_listed(outcomes, 'outcomes')} are {everywhere}"


def orientation_in_words(table: Table) -> str:
    """Which way the groups run."""
    if table.transposed:
        return "Groups are the input's rows, shown here as columns; their sizes are fixed."
    return "Groups are the columns; their sizes are fixed. Outcomes are the rows."


def _listed(names: list[str], noun: str) -> str:
    if len(names) > _MOST_NAMES:
        return f"all {len(names)} {noun}"
    return f"{', '.join(names[:-1])} and {names[-1]}"
