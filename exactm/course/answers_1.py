"""The answers to notebook 1."""

from fractions import Fraction

import exactm
from course.checking import Answer

ANSWERS = {
    1: Answer(
        exactm.m_test([[7, 12], [8, 3]]).pvalue,
        "Each column must sum to 15: the second row counts those who were not infected.",
    ),
    2: Answer(
        lambda S, N: Fraction(1, N + 1),
        "Add up P over the tables whose first row sums to S.",
        cases=[(0, 17), (8, 17), (3, 4), (20, 31)],
    ),
    3: Answer(
        exactm.m_test([[7, 12], [8, 3]], groups="rows").pvalue,
        "The columns of the table in exercise 1.1 become its rows.",
    ),
    4: Answer((5, "Fisher"), "She names exactly four cups. What does that say about the row sums?"),
}
