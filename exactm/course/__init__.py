"""What the course's notebooks import. It is installed, so that a notebook runs in any folder.

exercises    `check` and `solution`, which the student calls
answers      the right answer to each exercise, with a hint
marking      what counts as the same answer
solutions/   the worked solutions, one page for each notebook
"""

import matplotlib.pyplot as plt
from matplotlib.rcsetup import cycler

from exactm.course.exercises import check, solution
from exactm.figures.palette import FAULT, MARK, PROBABILITY, PROBABILITY_SHADES, TAIL, TESTS

__all__ = [
    "FAULT",
    "MARK",
    "PROBABILITY",
    "PROBABILITY_SHADES",
    "TAIL",
    "TESTS",
    "check",
    "solution",
    "style_pictures",
]


def style_pictures() -> None:
    """Make pictures small, and lines black: each colour has a meaning, so none is a default."""
    plt.rc("axes", prop_cycle=cycler(color=[MARK]))
    plt.rc("figure", figsize=(6, 3), dpi=80)
