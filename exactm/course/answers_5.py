"""The answers to notebook 5."""

from fractions import Fraction

from course.checking import Answer, Rounded

ANSWERS = {
    1: Answer(
        (Rounded("0.443"), Rounded("0.549"), Rounded("0.632")),
        "Each test in `study` has power_at(theta1, theta2).",
    ),
    2: Answer(Rounded("0.074"), "Study the design (40, 40), and look at worst_size."),
    3: Answer(
        Fraction(1487, 87516), "Sort the probabilities of exactm.distribution((10, 7)), and add."
    ),
    4: Answer(
        (Rounded("0.067"), "no"),
        "Use power_at with the same theta twice. Then compare the p-value with calibrated.level.",
    ),
    5: Answer(
        (Rounded("0.103"), Rounded("0.638")),
        "Give power_at one chance of success for each of the five groups.",
    ),
}
