"""Batches of drawn tables, each compared exactly with the observed one."""

import numpy as np

from exactm.monte_carlo.exact_order.one_sided import OneSided
from exactm.monte_carlo.exact_order.two_sided import TwoSided
from exactm.monte_carlo.simulation import Integers, as_counts
from exactm.planning.limits import Cost, refuse_past_limits
from exactm.tables.table import Counts

FEWER_DRAWS = "Or ask for fewer draws."
_REMEMBERED_CELLS = 10**7


class Comparer:
    """Screens a batch in doubles, and settles each of the close tables once."""

    def __init__(self, observed: Counts, two_sided: bool, limit: Cost) -> None:
        self._judge = TwoSided(observed, *limit) if two_sided else OneSided(observed, *limit)
        self._work_limit = limit.seconds
        self._settled: dict[bytes, int] = {}
        self.screen_seconds = self._judge.screen_seconds
        self.seconds = 0.0
        """The estimated time of all comparisons so far."""

    def orders(self, tables: Integers, batches_to_come: float = 0) -> Integers:
        """For each table, -1 if it is less probable, 0 if it is tied and 1 if it is more."""
        judge, settled = self._judge, self._settled
        orders = judge.screen(tables)
        close = np.flatnonzero(orders == 0)
        keys = judge.keys(tables[close])
        if len(settled) * (keys.shape[1] + 12) > _REMEMBERED_CELLS:
            settled.clear()
        names = [key.tobytes() for key in keys]
        new = {name: i for name, i in zip(names, close, strict=True) if name not in settled}
        # How many draws need a closer look shows only now. Expect as many in each batch.
        seconds = len(new) * judge.settle_seconds
        job = "comparing the draws that doubles cannot tell from the observed table"
        cost = Cost(seconds * (1 + batches_to_come))
        refuse_past_limits(job, cost, self._work_limit, advice=FEWER_DRAWS)
        before = judge.further_seconds
        for name, i in new.items():
            settled[name] = judge.settle(as_counts(tables[i]))
        orders[close] = [settled[name] for name in names]
        seconds += judge.further_seconds - before
        self.seconds += seconds + len(tables) * judge.screen_seconds
        return orders
