"""Two-sided tables whose p-value is 1 for a plain reason, however large they are.

The null makes every vector of row sums equally likely. A table that is alone with its row sums has
that whole probability, and so no table is more probable.
"""

from gmpy2 import mpq

from exactm.engines.tail import Tail
from exactm.model.closed_forms import row_sum_vectors
from exactm.tables.design import Design


def one_group(design: Design) -> Tail:
    """With at most one group, every table is alone with its row sums, so all of them tie."""
    tables = row_sum_vectors(design.total, design.outcomes)
    return Tail(mpq(1, tables), mpq(1), int(tables))


def one_outcome(design: Design) -> Tail:
    """With more groups, only the d tables in which all trials have one outcome are alone."""
    vectors = row_sum_vectors(design.total, design.outcomes)
    return Tail(mpq(1, vectors), mpq(1), design.outcomes)
