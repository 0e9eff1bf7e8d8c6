"""Ever larger cases within a budget of time, learning what is too slow or is skipped."""

import math
import time

from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.transport.implementation import Implementation
from exactm.conformance.verifier.transport.replies import Reply
from exactm.planning.rough import describe, log_tables
from exactm.tables.design import Design

_FURTHEST_FORECAST = math.log(10)  # beyond this ratio of tables, a time says nothing
_FIRST_SHARE, _LAST_SHARE = 1 / 3, 1 / 20  # of the budget, for one case
_SKIPS_TO_LEARN = 3
_ALWAYS_ASKED = math.log(2000)  # tables; a skip this small is seldom for size
_TINY = math.log(200)  # tables


def at_least(design: Design, other: Design) -> bool:
    """Whether a design is as large as another in every way, and its test has as many sides."""
    return (
        (design.alternative == "two-sided") == (other.alternative == "two-sided")
        and design.outcomes >= other.outcomes
        and len(design.sizes) >= len(other.sizes)
        and design.total >= other.total
        and log_tables(design) >= log_tables(other)
    )


class TimeBudget:
    """Asks for single cases. Slowness is no failure here: it only bars what is larger still."""

    def __init__(
        self, implementation: Implementation, budget: float, longest: float = math.inf
    ) -> None:
        self._implementation, self._budget, self._started = implementation, budget, time.monotonic()
        self._longest = min(longest, implementation.timeout)
        self._seconds: dict[Design, float] = {}
        self._skipped: list[Design] = []
        self.slow: list[Design] = []
        """The designs that took too long, or were bound to."""
        self.unasked: list[Design] = []

    @property
    def used(self) -> float:
        """The share of the budget that is spent."""
        return (time.monotonic() - self._started) / self._budget

    @property
    def patience(self) -> float:
        """The seconds for one case. They dwindle, so that slow cases leave time for quick ones."""
        share = max((1 - self.used) * _FIRST_SHARE, _LAST_SHARE)
        return min(share * self._budget, self._longest)

    def allows(self, design: Design, heed_skips: bool = False) -> bool:
        """Whether a table of this design is worth asking for."""
        barred = any(at_least(design, slow) for slow in self.slow)
        if not barred and self._forecast(design) > self.patience:
            self.slow.append(design)
            barred = True
        if heed_skips and log_tables(design) > _ALWAYS_ASKED:
            barred |= sum(at_least(design, other) for other in self._skipped) >= _SKIPS_TO_LEARN
        if barred:
            self.unasked.append(design)
        return not barred

    def ask(self, case: Case) -> Reply | None:
        """The reply, unless it was too slow."""
        design = case.design
        reply, seconds = self._implementation.ask(case, self.patience)
        if reply.problem == "timeout":
            self.slow.append(design)
            self.unasked.append(design)
            return None
        if reply.skipped:
            self._skipped.append(design)
        elif not reply.problem:
            self._seconds[design] = seconds
            self._skipped = [other for other in self._skipped if not at_least(design, other)]
        return reply

    def note(self, job: str, cut_short: bool) -> list[str]:
        """Where `job` stopped for want of time, if it did."""
        slow = dict.fromkeys(self.slow)
        least = [a for a in slow if not any(at_least(a, b) and not at_least(b, a) for b in slow)]
        places = "; ".join(f"{design.alternative} on {describe(design)}" for design in least[:3])
        why = f"The implementation was too slow for {places}. " if slow else ""
        if cut_short:
            why += f"The budget of {self._budget:g} s ran out. "
        more = "That is no failure; a larger --budget goes further."
        if tiny := [design for design in slow if log_tables(design) < _TINY and design.total < 100]:
            more += f" But check it for an endless loop: {describe(tiny[0])} is very little work."
        return [f"The {job} stopped short. {why}{more}"] if why else []

    def _forecast(self, design: Design) -> float:
        """The time for the largest design below this one, scaled by the number of tables."""
        quick = self.patience / math.exp(_FURTHEST_FORECAST)
        if not any(seconds > quick for seconds in self._seconds.values()):
            return 0
        below = [other for other in self._seconds if at_least(design, other)]
        if not (nearest := max(below, key=lambda other: log_tables(other), default=None)):
            return 0
        growth = min(log_tables(design) - log_tables(nearest), _FURTHEST_FORECAST)
        return self._seconds[nearest] * math.exp(growth)
