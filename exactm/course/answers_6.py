"""The answers to notebook 6."""

import exactm
from course.checking import Answer
from exactm.model.lattice import two_sided_denominator

ANSWERS = {
    1: Answer(
        lambda n1, n2: two_sided_denominator((n1, n2), 2),
        "The sum counts every visit of every path, its two ends included.",
        cases=[(1, 1), (5, 3), (9, 8)],
    ),
    2: Answer(
        lambda x, y, n1, n2: (n1 - x, n2 - y),
        "The two ends of a path change places.",
        cases=[(0, 0, 5, 3), (7, 2, 9, 8)],
    ),
    3: Answer(
        lambda table: exactm.m_test(table, "less").pvalue,
        "Find the observed u first, and double the sum at the end.",
        cases=[
            ([[0, 2], [3, 0]],),
            ([[5, 0], [0, 4]],),
            ([[3, 3], [3, 3]],),
            ([[15, 41], [11, 8]],),
        ],
    ),
    4: Answer(951, "Count the distinct weights in each list, and add up those counts."),
    5: Answer(4, "Both groups have 160 trials. Divide each W by the observed one."),
}
