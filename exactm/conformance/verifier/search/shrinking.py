"""Ask for generated tables, shrink each new kind of failure, and probe its frontier."""

from collections.abc import Callable, Iterator
from itertools import product

from exactm.conformance.vectors.cases import Case, CaseInput
from exactm.conformance.vectors.sampling import SeededDraws
from exactm.conformance.vectors.solving import solve
from exactm.conformance.verifier.search import axes
from exactm.conformance.verifier.time_budget import TimeBudget, at_least
from exactm.conformance.verifier.transport.replies import Reply
from exactm.conformance.verifier.verdicts import BEYOND_DOUBLES, DEGENERATE, Verdict, smallness
from exactm.errors import TooLargeError
from exactm.planning.limits import Limits
from exactm.progress import Progress
from exactm.tables.table import Counts, Table, columns

_LIMITS = Limits(seconds=1.5)  # on the exact answer to one table
_MOST_SHRUNK = 12
_EXITS_BEFORE_ANY_REPLY = 5


class Search:
    """`run` fills `verdicts` with every case that was put, those of the shrinking included."""

    def __init__(
        self, budget: TimeBudget, judge: Callable[[Case, Reply], Verdict], exact: bool
    ) -> None:
        self._budget, self._judge, self._exact = budget, judge, exact
        self._tried: dict[CaseInput, Verdict | None] = {}
        self._shrunk: list[Verdict] = []
        self.verdicts: list[Verdict] = []

    def run(self, seed: int, passes: int, progress: Progress) -> None:
        """Go along all the axes this many times."""
        draws, rounds = SeededDraws(seed), passes * axes.ROUNDS
        for done in range(rounds):
            for table, side in axes.round_of(done % axes.ROUNDS, draws, self._exact):
                verdict = self._try(table, side)
                if verdict and self._fails(verdict) and self._is_new(verdict):
                    self._shrink(verdict)
                if self._is_over():
                    return
            progress(min(1, max((done + 1) / rounds, self._budget.used)))

    def _try(self, table: Counts, side: str) -> Verdict | None:
        if (table, side) not in self._tried and not self._is_over():
            self._tried[table, side] = verdict = self._ask(table, side)
            if verdict:
                self.verdicts.append(verdict)
        return self._tried.get((table, side))

    def _ask(self, table: Counts, side: str) -> Verdict | None:
        if not self._budget.allows(Table(table).design(side), heed_skips=True):
            return None
        try:
            (case,) = solve([(table, side)], _LIMITS, near_ties=False)
        except TooLargeError:
            return None
        reply = self._budget.ask(case)
        return None if reply is None else self._judge(case, reply)

    def _fails(self, verdict: Verdict) -> bool:
        excused = verdict.cause == BEYOND_DOUBLES and not self._exact
        return verdict.failed and not (excused or verdict.known)

    def _is_over(self) -> bool:
        """Whether the time is up, or the command has had its chances to speak the protocol."""
        mute = all(v.status == "crashed" and v.cause != "error" for v in self.verdicts)
        chances = len(self.verdicts) + len(self._budget.slow)
        return self._budget.used >= 1 or (mute and chances >= _EXITS_BEFORE_ANY_REPLY)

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


def shrink(table: Counts, is_better: Callable[[Counts], bool]) -> None:
    """Move to a neighbour that `is_better`, which means that it fails too, until none is."""
    while better := next(filter(is_better, _smaller(table)), None):
        table = better


def rearranged(table: Counts) -> Iterator[Counts]:
    """The same N with a smaller largest cell. If they pass, it is not N that matters."""
    _, i, j = max((table[i][j], i, j) for i, j in _cells(table))
    others = ((i + 1) % len(table), j), (i, (j + 1) % len(table[0]))
    for (k, m), moved in product(others, (1, 2, 3)):
        if moved < table[i][j]:
            yield _added(_added(table, i, j, -moved), k, m, moved)
    yield _added(_added(table, i, j, -(table[i][j] // 2)), *others[0], table[i][j] // 2)


def _smaller(table: Counts) -> Iterator[Counts]:
    """The boldest steps first, and then those that make a degenerate table a proper one."""
    yield from _without_a_row(table)
    yield from map(columns, _without_a_row(columns(table)))
    for shift in range(max(map(max, table)).bit_length()):
        if shift < 4:
            yield tuple(tuple(n - (n >> shift + 1) for n in row) for row in table)
        for i, j in _cells(table):
            if step := table[i][j] >> shift:
                yield _added(table, i, j, -step)
    for i, j in _cells(table):
        if not (any(table[i]) and any(row[j] for row in table)):
            yield _added(table, i, j, 1)


def _without_a_row(table: Counts) -> Iterator[Counts]:
    """Each row left out, and then merged into the next."""
    if len(table) == 2:
        return
    for i in range(len(table)):
        yield table[:i] + table[i + 1 :]
    for i in range(len(table) - 1):
        yield (*table[:i], tuple(map(sum, columns(table[i : i + 2]))), *table[i + 2 :])


def _cells(table: Counts) -> Iterator[tuple[int, int]]:
    return product(range(len(table)), range(len(table[0])))


def _added(table: Counts, i: int, j: int, change: int) -> Counts:
    row = (*table[i][:j], table[i][j] + change, *table[i][j + 1 :])
    return (*table[:i], row, *table[i + 1 :])
