"""Where an index has 32 bits, as under Pyodide, NumPy's counting arrays have 32 bits too."""

import numpy as np
import pytest

from exactm.engines.meet_in_middle import by_columns, by_rows, halves, join, weight_lists
from tests import brute_force

GIVE_INDICES = {"arange", "argsort", "flatnonzero", "lexsort", "searchsorted", "unique"}


class ShortIndices:
    """NumPy, but for the type of the indices that it returns."""

    def __getattr__(self, name):
        function = getattr(np, name)
        if name not in GIVE_INDICES:
            return function

        def shortened(*arguments, **keywords):
            result = function(*arguments, **keywords)
            if isinstance(result, tuple):
                return tuple(each.astype(np.int32) for each in result)
            return result.astype(np.int32)

        return shortened


@pytest.mark.parametrize(("sizes", "outcomes"), [((2, 2, 3), 3), ((2, 3), 5), ((1, 2), 8)])
def test_every_cut_with_indices_of_32_bits(monkeypatch, sizes, outcomes):
    for module in by_columns, by_rows, halves, join, weight_lists:
        monkeypatch.setattr(module, "np", ShortIndices())
    one_of_each = {answer: table for table, answer in brute_force.design(sizes, outcomes).items()}
    for expected, table in one_of_each.items():
        assert join.two_sided(table, 1) == expected
        if outcomes >= 4:
            assert join.two_sided(table, None) == expected
