"""The null hypothesis in words, with the user's labels. The caller escapes them."""

from exactm.tables.table import Table

EXCLUDES_EQUALITY = (
    "This null excludes equality, so equal groups can reject it: a small p-value is no evidence "
    "that the groups differ."
)
_MOST_NAMES = 6


def null_in_words(table: Table, alternative: str) -> str:
    """What the test `alternative` assumes.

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
