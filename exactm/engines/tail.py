"""What every engine returns."""

from typing import NamedTuple

from gmpy2 import mpq


class Tail(NamedTuple):
    """The tables that are no more probable than the observed one."""

    statistic: mpq
    """The observed table's probability."""
    pvalue: mpq
    ties: int
    """How many tables have exactly the observed probability, the observed one included."""
