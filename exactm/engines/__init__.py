"""One module for each way to sum a tail. All give the same fraction and the same ties.

tail               what every engine returns
recursion          the paper's algorithm, for every test
trivial            one group or one outcome, where p = 1
two_sided_2x2      along the boundary of the tail
one_sided_2x2      along the edge of the tail, which is a staircase
long_sums          what those two share: many terms at once, and a whole line at once
three_by_two       for each first row, along the boundary of the 2×2 design that it leaves
meet_in_middle/    any other shape: two halves, joined by bisection

No engine estimates its time. `planning.choice` does, and picks one.
"""
