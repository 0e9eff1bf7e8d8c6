"""Where a correct p-value may mislead. docs/measurements.md says how well each rule does.

The rules assume the level 0.05, and rest on the rough rates of `rough_error_rate`.

- A one-sided p-value is significant, though the data do not point that way.
- A two-sided one is not, but at the table's own outcome probabilities the test would reject a true
  null less often than `BLIND`.
- A two-sided one is significant, but with equally likely outcomes the design's Type I error rate is
  at least `LIBERAL`, and at the table's own probabilities one this extreme comes more often than
  `EXPLAINED`.
"""

from gmpy2 import mpq

from exactm.inference import rough_error_rate
from exactm.tables.table import Counts, Table, as_less, column_sums

LEVEL = 0.05
BLIND = 0.01  # a fifth of the level
# High rates come out about a tenth too low, so these two stand below the rates that they mean.
LIBERAL = 0.085  # twice the level
EXPLAINED = 0.04  # the level
_MOST_SIZES = 10


def cautions(table: Table, alternative: str, pvalue: mpq | float) -> tuple[str, ...]:
    """What a reader of this p-value, exact or estimated, should be told. Usually nothing.

    The sentences are plain text and hold none of the table's labels. Commands are in backticks.

    >>> cautions(Table(((41, 15), (8, 11))), "two-sided", 0.0119)
    ()
    >>> print(*cautions(Table(((520, 500), (480, 500))), "less", 0.035))  # doctest: +ELLIPSIS
    This small p-value is no evidence for "less": the data point the other way...
    """
    significant = mpq(pvalue) <= mpq(str(LEVEL))
    if alternative != "two-sided":
        return _wrong_way(table.counts, alternative) if significant else ()
    sizes = [size for size in column_sums(table.counts) if size]
    if len(sizes) < 2:
        return ()
    if significant:
        return _liberal_design(table.counts, sizes)
    return _rare_outcome(table.counts, sizes)


def _wrong_way(counts: Counts, alternative: str) -> tuple[str, ...]:
    (s1, s2), (f1, f2) = as_less(counts, alternative)
    if s1 * f2 < s2 * f1:
        return ()
    n1, n2 = column_sums(counts)
    finding = "point the other way" if s1 * f2 > s2 * f1 else "favour neither group"
    return (
        f'This small p-value is no evidence for "{alternative}": the data {finding}, with the '
        f"first outcome in {counts[0][0]} of {n1} trials against {counts[0][1]} of {n2}. "
        "`exactm compare` gives the probability of each direction.",
    )


def _rare_outcome(counts: Counts, sizes: list[int]) -> tuple[str, ...]:
    threshold = rough_error_rate.threshold(sizes, len(counts), LEVEL)
    if _at_own_probabilities(counts, sizes).reaches(threshold) >= BLIND:
        return ()
    rarest = min(map(sum, counts))
    finding = f"The rarest outcome has only {rarest} of the {sum(sizes)} trials"
    return (
        f"{finding if rarest else 'One outcome never occurs'}, and with an outcome that rare "
        "the m-test can hardly see a difference, so this large p-value is no evidence "
        "that the groups are alike. `exactm compare` gives Fisher's test beside it.",
    )


def _liberal_design(counts: Counts, sizes: list[int]) -> tuple[str, ...]:
    outcomes = len(counts)
    if sum(sizes) - max(sizes) < outcomes:  # too few to compare, and the approximation fails
        return ()
    if (
        _at_own_probabilities(counts, sizes).reaches(rough_error_rate.observed_score(counts))
        <= EXPLAINED
    ):
        return ()
    threshold = rough_error_rate.threshold(sizes, outcomes, LEVEL)
    rate = rough_error_rate.score_at(sizes, [1 / outcomes] * outcomes).reaches(threshold)
    if rate < LIBERAL:
        return ()
    listed = ",".join(map(str, sizes)) if len(sizes) <= _MOST_SIZES else "N1,N2,..."
    return (
        "This p-value may owe its significance to the design: when the groups are the same and "
        "the outcomes equally likely, it gives p <= 0.05 in about 10% of samples or more, not 5%. "
        f"`exactm power --sizes {listed} --outcomes {outcomes}` gives the rate, and "
        "`exactm compare` a second opinion.",
    )


def _at_own_probabilities(counts: Counts, sizes: list[int]) -> rough_error_rate.Score:
    total = sum(sizes)
    return rough_error_rate.score_at(sizes, [sum(row) / total for row in counts])
