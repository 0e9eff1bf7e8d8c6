"""The answers to notebook 2."""

import exactm
from course.checking import Answer, Rounded

ANSWERS = {
    1: Answer(
        exactm.probability([[40, 54, 63], [25, 7, 10]]),
        "Give walk the whole table, and keep its fraction.",
    ),
    2: Answer(
        lambda table: exactm.probability(exactm.Table(table)),
        "Use the corrected base case, and in each step the counts and row sums before the move.",
        cases=[
            ([[0, 0], [0, 0], [2, 3]],),
            ([[2, 6], [7, 2]],),
            ([[3, 4, 1, 3], [3, 5, 2, 2], [3, 0, 6, 1]],),
            ([[1, 0], [2, 2], [0, 3], [4, 1]],),
        ],
    ),
    3: Answer(
        exactm.m_test([[2, 6], [7, 2], [0, 0]]).pvalue,
        "Add the row [0, 0] to the histology table, and take the result's pvalue.",
    ),
    4: Answer(Rounded("0.796"), "By what factor is the printed base case too large, for N = 33?"),
    5: Answer(36, "A table of the same design keeps each urn's number of draws."),
}
