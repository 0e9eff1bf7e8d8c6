"""What the p-value means for this table."""

from collections.abc import Iterator

from gmpy2 import mpq

from exactm.explanation import formulas
from exactm.explanation.document import Block, Verbatim
from exactm.inference.result import Result
from exactm.tables.table import Table, column_sums
from exactm.writing.rationals import readable

_LEVEL = mpq(1, 20)


def meaning(result: Result, table: Table) -> Iterator[Block]:
    """What was seen, how often the null gives as much, and the verdict. `table` has the labels."""
    two_sided = result.alternative == "two-sided"
    yield Verbatim(_observation(table))
    sampled = "" if two_sided else " on the values that the null hypothesis allows"
    yield (
        "Suppose that the null hypothesis is true. Repeat the experiment with the same group "
        f"sizes, and each time sample the unknown probabilities from a uniform prior{sampled}. "
        f"Then {_share(result.pvalue)} would give a table that is no more probable than $T$."
    )
    if result.pvalue > _LEVEL:
        verdict = "does not reject the null hypothesis. That does not show that it is true."
    elif two_sided:
        verdict = (
            "rejects the null hypothesis: the groups seem to differ. The Type I error rate is at "
            "most 5% on average over a uniform prior on the unknown probabilities. At their true "
            "values, it can be higher."
        )
    else:
        verdict = (
            "rejects the null hypothesis. Equal groups can reject it too, so use the two-sided "
            "test to learn whether the groups differ."
        )
    lead = "Mind the caution above. " * bool(result.cautions)
    yield f"{lead}At the conventional level of 5%, the test {verdict}"


def _observation(table: Table) -> str:
    """The outcome whose share varies most, in the groups where it is lowest and highest."""
    sizes = column_sums(table.counts)
    groups = [j for j, size in enumerate(sizes) if size]
    if len(groups) < 2:
        return "Fewer than two groups have any trials, so there is nothing to compare."
    shares = [{j: mpq(row[j], sizes[j]) for j in groups} for row in table.counts]
    spreads = [max(row.values()) - min(row.values()) for row in shares]
    if not any(spreads):
        return "Each outcome has the same proportion in every group that has trials."
    i = spreads.index(max(spreads))
    ends = sorted(extreme(groups, key=shares[i].__getitem__) for extreme in (min, max))
    first, second = (
        f'{table.counts[i][j]:,} of {sizes[j]:,} trials in "{table.group_names[j]}" '
        f"({_percent(shares[i][j])})"
        for j in ends
    )
    seen = f'"{table.outcome_names[i]}" occurs in {first}, against {second}.'
    if len(shares) == len(groups) == 2:
        return f"In this table, {seen}"
    return f"The test weighs the whole table, and names no group. At the widest gap, {seen}"


def _share(pvalue: mpq) -> str:
    if pvalue == 1:
        return "every experiment"
    if pvalue >= mpq(1, 1000):
        return f"about {_percent(pvalue)} of the experiments"
    one_in = mpq(readable(1 / pvalue, 3))
    count = f"{int(one_in):,}" if one_in < 10**9 else f"${formulas.decimal(one_in, 3)}$"
    return f"about one experiment in {count}"


def _percent(share: mpq) -> str:
    return f"{readable(100 * share, 3)}%"
