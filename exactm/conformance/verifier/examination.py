"""The stages of a run: the fixed cases, the timed suites, the search, and asking again."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from gmpy2 import mpq

from exactm.conformance.catalogue import TIMED_SUITES
from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.diagnosis import repeats
from exactm.conformance.verifier.diagnosis.naming import diagnose
from exactm.conformance.verifier.diagnosis.tie_rounding import without_false_excuses
from exactm.conformance.verifier.search.shrinking import Search
from exactm.conformance.verifier.time_budget import TimeBudget
from exactm.conformance.verifier.transport.implementation import Implementation
from exactm.conformance.verifier.transport.replies import Reply
from exactm.conformance.verifier.verdicts import BEYOND_DOUBLES, Verdict, judge
from exactm.progress import Progress
from exactm.tables.design import Design

SEARCH = "search"
_SUITE_SECONDS, _SEARCH_SECONDS = 12.0, 60.0
_CASE_SHARE_OF_SUITE, _CASE_SHARE_OF_SEARCH = 1 / 6, 1 / 30


@dataclass
class Examination:
    """Collects the verdicts of one run. `rtol` is None in exact mode."""

    rtol: mpq | None
    known: Collection[str]
    doubles: bool
    verdicts: list[Verdict] = field(default_factory=list)
    unasked: list[Design] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _unsteady: bool = False

    def add(self, case: Case, suite: str, reply: Reply) -> Verdict:
        """Judge one reply."""
        verdict = judge(case, suite, reply, self.rtol, case.id in self.known)
        self.verdicts.append(verdict)
        return verdict

    def ask_all(
        self,
        implementation: Implementation,
        cases: Sequence[tuple[Case, str]],
        progress: Progress,
        more: bool,
    ) -> None:
        """Put these cases, each of which must be answered or skipped."""
        replies = implementation.ask_all([case for case, _ in cases], progress, more)
        for (case, suite), reply in zip(cases, replies, strict=True):
            self.add(case, suite, reply)

    def ask_timed(
        self,
        implementation: Implementation,
        suite: str,
        cases: Sequence[Case],
        budget: float | None,
        progress: Progress,
    ) -> None:
        """Put these cases, which rise in cost, for as long as the implementation keeps up."""
        if self.verdicts and self.verdicts[-1].cause == "abandoned":
            self.unasked += [case.design for case in cases]
            return
        seconds = budget or _SUITE_SECONDS
        clock = TimeBudget(implementation, seconds, seconds * _CASE_SHARE_OF_SUITE)
        for done, case in enumerate(clock.in_turn(cases), start=1):
            if clock.allows(case.design) and (reply := clock.ask(case)):
                self.add(case, suite, reply)
            progress(min(1, max(done / len(cases), clock.used)))
        self.unasked += clock.left_out
        self.notes += clock.note(f"suite {suite}")

    def search(
        self, implementation: Implementation, seed: int, budget: float | None, progress: Progress
    ) -> None:
        """Look for failures among tables that are made for this run."""
        seconds = budget or _SEARCH_SECONDS
        clock = TimeBudget(implementation, seconds, seconds * _CASE_SHARE_OF_SEARCH)
        search = Search(clock, lambda case, reply: self.add(case, SEARCH, reply), self.rtol is None)
        search.run(seed, max(1, int(seconds // _SEARCH_SECONDS)), progress)
        self.unasked += clock.left_out
        self.notes += clock.note("search")

    def ask_again(self, implementation: Implementation) -> None:
        """Put some of the failures once more, to see whether they depend on what came before."""
        self.verdicts, self._unsteady = repeats.ask_again(implementation, self.verdicts)

    def diagnosed(self) -> tuple[tuple[Verdict, ...], tuple[Verdict, ...]]:
        """The verdicts that count, with a cause for each failure; and those that are set aside."""
        verdicts = without_false_excuses(self.verdicts)
        if self._unsteady:  # the sample speaks for the wrong answers that were not asked again
            verdicts = [
                replace(v, cause=repeats.NAME) if v.status == "wrong" and not v.cause else v
                for v in verdicts
            ]
        verdicts = diagnose(verdicts, self.rtol or mpq(0))
        counted = tuple(verdict for verdict in verdicts if not self._is_excused(verdict))
        return counted, tuple(filter(self._is_excused, verdicts))

    def _is_excused(self, verdict: Verdict) -> bool:
        # The timed suites and the search go to sizes that nobody chose, so they allow for doubles.
        lenient = self.rtol is not None and (
            self.doubles or verdict.suite in (*TIMED_SUITES, SEARCH)
        )
        return lenient and verdict.cause == BEYOND_DOUBLES
