"""Climb the axes, shrink each new kind of failure, and probe its frontier."""

from collections.abc import Callable

from exactm.conformance.vectors.cases import Case
from exactm.conformance.vectors.sampling import Sampler
from exactm.conformance.vectors.solving import solve
from exactm.conformance.verifier.search import axes
from exactm.conformance.verifier.search.shrink import rearranged, shrink
from exactm.conformance.verifier.time_budget import Pace, at_least
from exactm.conformance.verifier.transport.replies import Reply
from exactm.conformance.verifier.verdicts import BEYOND_DOUBLES, DEGENERATE, Verdict, smallness
from exactm.errors import TooLargeError
from exactm.progress import Progress
from exactm.tables.table import Counts, Table

_OUR_SECONDS = 1.5  # the most that the exact answer to one table may cost
_MOST_SHRUNK = 12
_EXITS_BEFORE_ANY_REPLY = 5


class Hunt:
    """`run` fills `verdicts` with every case that was put, those of the shrinking included."""

    def __init__(self, pace: Pace, judge: Callable[[Case, Reply], Verdict], exact: bool) -> None:
        self._pace, self._judge, self._exact = pace, judge, exact
        self._tried: dict[axes.Input, Verdict | None] = {}
        self._shrunk: list[Verdict] = []
        self.verdicts: list[Verdict] = []

    def run(self, seed: int, passes: int, progress: Progress) -> None:
        """Go along all the axes this many times."""
        sampler, rounds = Sampler(seed), passes * axes.ROUNDS
        for done in range(rounds):
            for table, side in axes.round_of(done % axes.ROUNDS, sampler, self._exact):
                verdict = self._try(table, side)
                if verdict and self._fails(verdict) and self._is_new(verdict):
                    self._shrink(verdict)
                if self._is_over():
                    return
            progress(min(1, max((done + 1) / rounds, self._pace.used)))

    def _try(self, table: Counts, side: str) -> Verdict | None:
        if (table, side) not in self._tried and not self._is_over():
            self._tried[table, side] = verdict = self._ask(table, side)
            self.verdicts += [verdict] if verdict else []
        return self._tried.get((table, side))

    def _ask(self, table: Counts, side: str) -> Verdict | None:
        if not self._pace.allows(Table(table).design(side), heed_skips=True):
            return None
        try:
            (case,) = solve([(table, side)], _OUR_SECONDS, near_ties=False)
        except TooLargeError:
            return None
        reply = self._pace.ask(case)
        return None if reply is None else self._judge(case, reply)

    def _fails(self, verdict: Verdict) -> bool:
        excused = verdict.cause == BEYOND_DOUBLES and not self._exact
        return verdict.failed and not (excused or verdict.known)

    def _is_over(self) -> bool:
        """Whether the time is up, or the command has had its chances to speak the protocol."""
        mute = all(v.status == "crashed" and v.cause != "error" for v in self.verdicts)
        chances = len(self.verdicts) + len(self._pace.slow)
        return self._pace.used >= 1 or (mute and chances >= _EXITS_BEFORE_ANY_REPLY)

    def _is_new(self, failure: Verdict) -> bool:
        """Whether no table that was shrunk before accounts for it."""
        return len(self._shrunk) < _MOST_SHRUNK and not any(
            _symptom(known) == _symptom(failure)
            and at_least(failure.case.design, known.case.design)
            and DEGENERATE.intersection(known.case.flags) <= set(failure.case.flags)
            for known in self._shrunk
        )

    def _shrink(self, best: Verdict) -> None:
        side, symptom = best.case.alternative, _symptom(best)

        def is_better(table: Counts) -> bool:
            nonlocal best
            other = self._try(table, side)
            if not (other and self._fails(other) and _symptom(other) == symptom):
                return False
            if smallness(other) >= smallness(best):
                return False
            best = other
            return True

        shrink(best.case.table, is_better)
        self._shrunk.append(best)
        for table in rearranged(best.case.table):
            self._try(table, side)


def _symptom(verdict: Verdict) -> str:
    """Keeps a rare failure from shrinking into the commonest one, a dropped tie."""
    if verdict.status == "crashed":
        return verdict.cause
    short = (verdict.case.pvalue - verdict.answer) / verdict.case.probability
    whole = 1 <= round(short) < verdict.case.ties and abs(short - round(short)) < 1e-3
    return "ties" if whole else "wrong"
