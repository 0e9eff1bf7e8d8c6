"""The answers to notebook 4."""

from course.checking import Answer, Rounded

ANSWERS = {
    1: Answer((Rounded("0.0470"), Rounded("0.0541")), "Call pvalue with the table alone."),
    2: Answer((50, 0), "exactm.distribution((10, 10)) lists each table with its exact p-value."),
    3: Answer("ties-invented", "Give the name as a string, as the report prints it."),
    4: Answer(535, "Find the probability of [[n, 0], [0, n]], and compare integers, not floats."),
    5: Answer(("vaccine", 1), "Divide the error in the p-value by the table's own probability."),
}
