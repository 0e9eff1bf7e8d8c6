"""Batches of drawn tables, each compared exactly with the observed one."""

import numpy as np

from exactm.monte_carlo.exact_order.one_sided import OneSidedOrder
from exactm.monte_carlo.exact_order.two_sided import TwoSidedOrder
from exactm.monte_carlo.simulation import Integers, as_counts
from exactm.planning.limits import Cost, Limits
from exactm.tables.table import Counts

FEWER_DRAWS = "Or ask for fewer draws."
_REMEMBERED_CELLS = 10**7
_CELLS_OF_OVERHEAD = 12  # what an entry of a dict takes beside its key


class Comparer:
    """Screens a batch in doubles, and settles each of the close tables once."""

    def __init__(self, observed: Counts, two_sided: bool, limits: Limits) -> None:
        kind = TwoSidedOrder if two_sided else OneSidedOrder
        self._order = kind(observed, limits)
        self._limits = limits
        self._settled: dict[bytes, int] = {}
        self.screen_seconds = self._order.seconds.screen
        self.seconds = 0.0
        """The estimated time of all comparisons so far."""

    def orders(self, tables: Integers, batches_to_come: float = 0) -> Integers:
        """For each table, -1 if it is less probable, 0 if it is tied and 1 if it is more."""
        orders = self._order.screen(tables)
        close = np.flatnonzero(orders == 0)
        keys = self._order.keys(tables[close])
        if len(self._settled) * (keys.shape[1] + _CELLS_OF_OVERHEAD) > _REMEMBERED_CELLS:
            self._settled.clear()
        names = [key.tobytes() for key in keys]
        new = {name: i for name, i in zip(names, close, strict=True) if name not in self._settled}

        # How many draws need a closer look shows only now. Expect as many in each batch.
        seconds = len(new) * self._order.seconds.settle
        job = "settling the draws that are nearly tied with the observed table"
        self._limits.enforce(job, Cost(seconds * (1 + batches_to_come)), FEWER_DRAWS)

        further_before = self._order.further_seconds
        for name, i in new.items():
            self._settled[name] = self._order.settle(as_counts(tables[i]))
        orders[close] = [self._settled[name] for name in names]
        seconds += self._order.further_seconds - further_before
        self.seconds += seconds + len(tables) * self.screen_seconds
        return orders
