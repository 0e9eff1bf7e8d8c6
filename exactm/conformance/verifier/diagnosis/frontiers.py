"""The size at which right answers turn to failures. Each frontier is true of the whole run."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.verdicts import Verdict
from exactm.writing.rationals import scientific

_MOST = 3
_FEWEST_RIGHT = 3
_RIGHT_BY_LUCK = {"p-is-one", "empty-group", "invalid"}

# What is measured, and the words for a value. Where two measures do as well, the first is named.
_MEASURES: dict[str, tuple[Callable[[Case], Any], str]] = {
    "groups": (lambda case: len(case.design.sizes), "{} groups"),
    "outcomes": (lambda case: case.design.outcomes, "{} outcomes"),
    "N": (lambda case: case.design.total, "N = {}"),
    "largest group": (lambda case: max(case.design.sizes), "a group of {}"),
    "largest count": (lambda case: max(map(max, case.table)), "a count of {}"),
    "second group": (lambda case: sorted(case.design.sizes)[-2], "{} in each of two groups"),
    "pvalue": (lambda case: -case.pvalue, "p = {}"),
}
_TESTS = {
    "all": ("two-sided", "less", "greater"),
    "two-sided": ("two-sided",),
    "one-sided": ("less", "greater"),
}


class Frontier(NamedTuple):
    """From `first_failing` on, `failing` cases failed and `right` did not."""

    cause: str
    tests: str
    measure: str
    last_right: Any
    first_failing: Any
    failing: frozenset[str]
    right: int
    crashed: bool

    @property
    def purity(self) -> float:
        """The share of failures beyond the frontier."""
        return len(self.failing) / (len(self.failing) + self.right)

    def to_dict(self) -> dict[str, Any]:
        """The frontier's entry in `exactm verify --json`."""
        last, first = self.last_right, self.first_failing
        if self.measure == "pvalue":
            last, first = scientific(-last, 3), scientific(-first, 3)
        return {
            "cause": self.cause,
            "tests": self.tests,
            "measure": self.measure,
            "right_up_to": last,
            "wrong_from": first,
            "text": self._text(*(f"{n:,}" if isinstance(n, int) else n for n in (last, first))),
        }

    def _text(self, last: str, first: str) -> str:
        words, bad = _MEASURES[self.measure][1], "crashing" if self.crashed else "wrong"
        if self.measure == "N" and self.first_failing == self.last_right + 1:
            text = f"{bad} once N passes {last}"
        else:
            way = "down" if self.measure == "pvalue" else "up"
            text = f"right {way} to {words.format(last)}, {bad} from {first}"
        if self.tests != "all":
            text += f", in the {self.tests} test"
        if self.right:
            text += f" (in {len(self.failing):,} of {len(self.failing) + self.right:,} such cases)"
        return text


def frontiers(failures: Sequence[Verdict], verdicts: Sequence[Verdict]) -> list[Frontier]:
    """Frontiers that these failures, which have one cause, all lie beyond; or none."""
    passed = (verdict.case for verdict in verdicts if verdict.status == "passed")
    right = [case for case in passed if _RIGHT_BY_LUCK.isdisjoint(case.flags)]
    if any(verdict.case.error for verdict in failures):
        return []
    candidates = list(_candidates(failures, right))
    left, chosen = {verdict.case.id for verdict in failures}, list[Frontier]()
    whole = [each for each in candidates if len(each.failing) == len(left)]
    best = max(whole, key=lambda each: each.purity, default=None)
    if best and best.purity >= 0.8:
        return [best]
    # Several faults may each have a sharp frontier of their own.
    sharp = [each for each in candidates if each.purity >= 0.8]
    while sharp and left and len(chosen) < _MOST:
        chosen.append(max(sharp, key=lambda each: len(each.failing & left) - each.right))
        left -= chosen[-1].failing
    if not left and len({each.measure for each in chosen}) == len(chosen):
        return chosen
    return [best] if best and best.purity >= 0.3 and 2 * best.right < len(right) else []


def _candidates(failures: Sequence[Verdict], right: Sequence[Case]) -> Iterator[Frontier]:
    cause, crashed = failures[0].cause, failures[0].status == "crashed"
    both = len({verdict.case.alternative == "two-sided" for verdict in failures}) > 1
    for tests, alternatives in _TESTS.items():
        for name, (measure, _) in _MEASURES.items():
            if tests == "all" and not both and name not in ("groups", "outcomes"):
                continue  # right answers to the other tests say nothing of the one that fails
            good = sorted(measure(case) for case in right if case.alternative in alternatives)
            bad = sorted(
                (measure(v.case), v.case.id) for v in failures if v.case.alternative in alternatives
            )
            below = 0
            for i, (value, _) in enumerate(bad):
                before, below = below, bisect_left(good, value)
                right_beyond = len(good) - below
                if below < _FEWEST_RIGHT:
                    continue
                if i > 0:
                    # Past the first failure, a frontier needs a right answer since the last one.
                    follows_right = below > before and good[below - 1] > bad[i - 1][0]
                    mostly_failures = len(bad) - i > right_beyond
                    if not (follows_right and mostly_failures):
                        continue
                failing = frozenset(name for _, name in bad[i:])
                last_right = good[below - 1]
                yield Frontier(
                    cause, tests, name, last_right, value, failing, right_beyond, crashed
                )
