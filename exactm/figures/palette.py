"""The colours of the figures and the course. Each has one meaning.

They are from Okabe and Ito's set, which colour-blind readers can tell apart. Its vermilion is left
out, since it passes for orange.
"""

from typing import Any

TAIL = "#e69f00"
"""Orange: the tables that count towards a p-value."""

PROBABILITY, PROBABILITY_SHADES = "#0072b2", "Blues"
"""Blue, and Matplotlib's map of blues: probability. Darker is more probable."""

MARK = "black"
"""What is drawn over a picture, and named there: the observed table, a path, a level."""

FAULT = "#f0e442"
"""Yellow: where floating point goes wrong."""

TESTS: dict[str, dict[str, Any]] = {
    "m-test": {"color": "#cc79a7", "linestyle": "-", "linewidth": 2.4},
    "barnard": {"color": "#009e73", "linestyle": (0, (4, 1.5)), "linewidth": 1.6},
    "fisher": {"color": "#666666", "linestyle": (0, (1, 1)), "linewidth": 1.6},
}
"""Purple, green and grey: each test's line. The dashes keep apart lines that coincide."""
