"""The answers to notebook 3."""

from course.checking import Answer, Rounded
from exactm.model.closed_forms import one_sided

SIZES = [(2, 1), (1, 2), (5, 5), (12, 7)]

ANSWERS = {
    1: Answer(
        lambda n1, n2: one_sided(0, n1, 0, n2),
        "The inner integral has two terms, one from each of its limits.",
        cases=SIZES,
    ),
    2: Answer(
        lambda s1, f1, s2, f2: (((s1 + 1, s2), (f1, f2)), ((s1, s2), (f1, f2 + 1))),
        "An enlarged table is the table before the step, with one trial more.",
        cases=[(0, 3, 2, 0), (15, 11, 41, 8)],
    ),
    3: Answer(
        lambda n1, n2: one_sided(1, n1 - 1, 0, n2) + one_sided(0, n2, 1, n1 - 1),
        "Which part of the square do the two integrals cover together?",
        cases=SIZES,
    ),
    4: Answer(98, "Try dead_heat(n) for n = 2, 4, 6 and so on, and compare it with 1/20."),
    5: Answer(
        Rounded("0.4431"),
        "At each point of the diagonal, how likely is a small true difference to be overturned?",
    ),
}
