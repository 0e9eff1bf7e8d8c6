"""Many cases put to a command at once, and what to do when it breaks the protocol.

All requests are sent without waiting, and the input is then closed. So a command that buffers its
output, or reads all its input first, works too. A command that fails is started again on the rest.
"""

import time
from collections import Counter
from collections.abc import Callable, Sequence

from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.transport.child import ending
from exactm.conformance.verifier.transport.listener import Listener
from exactm.conformance.verifier.transport.protocols import Protocol
from exactm.conformance.verifier.transport.replies import Reply, read_reply
from exactm.progress import Progress

EXIT_SECONDS = 2.0

# When to give up: on one design, and on the command.
_FAILURES_IN_A_ROW = 3
_FAILURES_BEFORE_ANY_REPLY = 5
_FAILURES = 200
_TIMEOUTS_LOST, _SECONDS_LOST = 3, 60


class Dialogue:
    """`start` starts the command. `run` fills `replies`, by id, and `notes`."""

    def __init__(
        self,
        start: Callable[[], Listener],
        protocol: Protocol,
        cases: Sequence[Case],
        timeout: float,
        open_for: float,
        progress: Progress,
    ) -> None:
        self._start, self._protocol, self._cases = start, protocol, cases
        self._timeout, self._open_for, self._progress = timeout, open_for, progress
        unwritable = Reply(skipped=True, detail="the protocol has no way to write this input")
        self.replies = {c.id: unwritable for c in cases if c.error and not protocol.request(c)}
        self.notes: list[str] = []
        self.stderr = ""
        """The end of standard error, the first time that the command failed and wrote there."""
        self.ready: Listener | None = None
        """The process, if it answered all with its input open. The caller must then stop it."""
        self._answered, self._last_reply = 0, 0.0

    def run(self) -> None:
        """Give every case a reply, or the reason why it has none."""
        failures, lost = 0, 0.0
        in_a_row: Counter[object] = Counter()
        while waiting := self._waiting():
            answered = self._answered
            culprit = self._one_process(waiting)
            if culprit is None:
                break
            failures, lost = failures + 1, lost + time.monotonic() - self._last_reply
            if self._answered > answered:
                in_a_row.clear()
            in_a_row[_kind(culprit)] += 1
            if in_a_row[_kind(culprit)] == _FAILURES_IN_A_ROW:
                alike = [case for case in self._waiting() if _kind(case) == _kind(culprit)]
                self._abandon(alike, f"{_FAILURES_IN_A_ROW} failures in a row on this design")
            if failures >= (_FAILURES if self._answered else _FAILURES_BEFORE_ANY_REPLY) or (
                lost >= max(_TIMEOUTS_LOST * self._timeout, _SECONDS_LOST)
            ):
                self._abandon(self._waiting(), f"the command had failed {failures} times")

    def _waiting(self) -> list[Case]:
        return [case for case in self._cases if case.id not in self.replies]

    def _abandon(self, cases: list[Case], reason: str) -> None:
        for case in cases:
            self.replies[case.id] = Reply(problem="abandoned", detail=f"not asked after {reason}")

    def _one_process(self, cases: list[Case]) -> Case | None:
        """Run the command once. Return the case that it failed on, if it did not get through."""
        listener, grace = self._start(), 0.0
        try:
            listener.child.start_pipes()
            listener.child.send(map(self._protocol.request, cases))
            reached, failure = self._listen(listener, cases)
            if reached == len(cases) and listener.child.input_open and not failure:
                self.ready = listener
                return None
            grace = 0.0 if failure else EXIT_SECONDS
        finally:
            status = None if self.ready else listener.child.stop(grace)
        self._last_reply = listener.since
        if status == 0 and not failure:  # each stray line stands for the reply that is missing
            for case, stray in zip(cases[reached:], listener.strays, strict=False):
                self.replies[case.id] = stray
            reached += len(listener.strays)
        if reached >= len(cases):
            if status:
                self.notes.append(f"After its last reply, {ending(status)}.")
            return None
        self.replies[cases[reached].id] = failure or Reply(problem="exit", detail=ending(status))
        self.stderr = self.stderr or listener.child.stderr_end
        return cases[reached]

    def _listen(self, listener: Listener, cases: list[Case]) -> tuple[int, Reply | None]:
        """How many cases the command got past, and why it must be stopped."""
        places = {case.id: place for place, case in enumerate(cases)}
        unanswered, reached = set(places), 0
        silence = Reply(problem="no-reply", detail="later requests were answered")
        for fields in listener.replies(places, len(cases), self._timeout, self._open_for):
            if isinstance(fields, Reply):
                return reached, fields
            if (name := str(fields["id"])) not in unanswered:
                self.replies[name] = Reply(problem="wrong-id", detail="it was answered twice")
                continue
            # Cases that it passed over may yet be answered, out of order.
            for case in cases[reached : places[name]]:
                self.replies[case.id] = listener.strays.pop(0) if listener.strays else silence
            self.replies[name] = read_reply(fields, cases[places[name]])
            unanswered.remove(name)
            reached = max(reached, places[name] + 1)
            self._answered += 1
            listener.start_waiting()
            self._progress(len(self.replies) / len(self._cases))
            if not unanswered:
                break
        return reached, None


def _kind(case: Case) -> object:
    return case.id if case.error else case.design
