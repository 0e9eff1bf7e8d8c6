"""What the notebooks share: the colours of their pictures, and `check` for their exercises.

checking      how an answer is judged
answers_N     the answers to notebook N, and a hint for each
"""

import matplotlib.pyplot as plt

from course.checking import check
from exactm.figures.palette import FAULT, MARK, PROBABILITY, PROBABILITY_SHADES, TAIL, TESTS

__all__ = ["FAULT", "MARK", "PROBABILITY", "PROBABILITY_SHADES", "TAIL", "TESTS", "check"]

# Each colour has a meaning, so nothing may get one by default.
plt.rc("axes", prop_cycle=plt.cycler(color=[MARK]))
plt.rc("figure", figsize=(6, 3), dpi=80)
