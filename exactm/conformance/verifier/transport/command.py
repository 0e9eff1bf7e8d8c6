"""An implementation that is a command."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

from exactm.conformance.vectors.cases import Case, case_id
from exactm.conformance.verifier.transport.child import ChildProcess, ending
from exactm.conformance.verifier.transport.implementation import Implementation
from exactm.conformance.verifier.transport.listener import Listener, Noise
from exactm.conformance.verifier.transport.protocols import LineProtocol
from exactm.conformance.verifier.transport.replies import Reply, read_reply
from exactm.progress import Progress

_EXIT_SECONDS = 2.0

# A design is given up after so many failures in a row. The command is given up after so many with
# no reply yet, or in all, or once its failures have cost so many timeouts and so many seconds.
_FAILURES_IN_A_ROW = 3
_FAILURES_BEFORE_ANY_REPLY = 5
_FAILURES = 200
_TIMEOUTS_LOST, _SECONDS_LOST = 3, 60

_TABLE = (2, 6), (7, 2)
_TRIVIAL = Case(id=case_id(_TABLE, "two-sided"), table=_TABLE, alternative="two-sided")
_FLUSH_SECONDS = 1.0  # to show that it replies while its input is still open
_LAST_SECONDS = 0.2  # to show that it is not working, but has passed over the request


class CommandImplementation(Implementation):
    """Single cases go to one process in turn, or each to its own if the command does not flush."""

    def __init__(self, words: Sequence[str], protocol: LineProtocol, timeout: float) -> None:
        super().__init__(timeout)
        self._words, self._protocol, self._noise = words, protocol, Noise()
        self._listener: Listener | None = None
        self._flushes: bool | None = None
        """Whether it replies while its input is still open; None until that is known."""

    def ask_all(self, cases: Sequence[Case], progress: Progress, more: bool) -> list[Reply]:
        open_for = min(_FLUSH_SECONDS, self.timeout / 4) if more else 0
        batch = _Batch(self._start, self._protocol, cases, self.timeout, open_for, progress)
        try:
            batch.run()
        finally:
            self._listener = batch.ready
        self._flushes = True if batch.ready else None
        self.exit_status = batch.exit_status
        self.stderr = self.stderr or batch.stderr
        return [batch.replies[case.id] for case in cases]

    def ask(self, case: Case, patience: float) -> tuple[Reply, float]:
        startup = 0 if self._listener else self._startup
        started, seconds = time.monotonic(), 2 * startup + patience
        if self._flushes is None:
            open_for = 2 * startup + min(patience, _FLUSH_SECONDS)
        else:
            open_for = seconds if self._flushes else 0
        reply = self._exchange(case, open_for, seconds + _LAST_SECONDS)
        return reply, max(0, time.monotonic() - started - startup)

    def start_afresh(self) -> None:
        self._finish(_LAST_SECONDS)

    def close(self) -> None:
        self._finish(_EXIT_SECONDS)
        if self._noise.lines:
            self.notes.append(
                f"Noise on standard output: {self._noise.lines:,} line(s) were no reply to a "
                f"request. The first was {self._noise.first}."
            )

    @cached_property
    def _startup(self) -> float:
        """The seconds that the command takes to start, which must not count against a case."""
        started = time.monotonic()
        silent = self._exchange(_TRIVIAL, 0, self.timeout).problem == "timeout"
        return 0 if silent else time.monotonic() - started

    def _start(self) -> Listener:
        return Listener(ChildProcess(self._words), self._protocol, self._noise)

    def _exchange(self, case: Case, open_for: float, seconds: float) -> Reply:
        if not (listener := self._listener):
            listener = self._listener = self._start()
            listener.child.start_pipes()
        listener.start_waiting()
        listener.child.send([self._protocol.request(case)])
        heard = next(listener.replies({case.id}, 1, seconds, open_for), None)
        still_open = listener.child.input_open
        if isinstance(heard, dict):
            if self._flushes is None and open_for:
                self._flushes = still_open
            if not still_open:
                self._finish(_LAST_SECONDS)
            return read_reply(heard, case)
        status = self._stop(0 if heard else _EXIT_SECONDS)
        if heard:
            return heard
        if status == 0 and (listener.strays or not still_open):
            silence = Reply(problem="no-reply", detail="the command ended with its input")
            return listener.strays[0] if listener.strays else silence
        self.stderr = self.stderr or listener.child.stderr_end
        return Reply(problem="exit", detail=ending(status))

    def _finish(self, grace: float) -> None:
        """Stop a process that has answered all that it was asked."""
        self.exit_status = self._stop(grace) or self.exit_status

    def _stop(self, grace: float) -> int | None:
        listener, self._listener = self._listener, None
        return listener.child.stop(grace) if listener else None


class _Batch:
    """Many cases put to a command at once. `run` fills `replies`, by id.

    All requests are sent without waiting, and the input is then closed. So a command that buffers
    its output, or reads all its input first, works too. A command that fails is started again, by
    `start`, on the rest.
    """

    def __init__(
        self,
        start: Callable[[], Listener],
        protocol: LineProtocol,
        cases: Sequence[Case],
        timeout: float,
        open_for: float,
        progress: Progress,
    ) -> None:
        self._start, self._protocol, self._cases = start, protocol, cases
        self._timeout, self._open_for, self._progress = timeout, open_for, progress
        unwritable = Reply(skipped=True, detail="the protocol has no way to write this input")
        self.replies = {c.id: unwritable for c in cases if c.error and not protocol.request(c)}
        self.exit_status = 0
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
            most_failures = _FAILURES if self._answered else _FAILURES_BEFORE_ANY_REPLY
            most_lost = max(_TIMEOUTS_LOST * self._timeout, _SECONDS_LOST)
            if failures >= most_failures or lost >= most_lost:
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
            grace = 0.0 if failure else _EXIT_SECONDS
        finally:
            status = None if self.ready else listener.child.stop(grace)
        self._last_reply = listener.since
        if status == 0 and not failure:  # each stray line stands for the reply that is missing
            for case, stray in zip(cases[reached:], listener.strays, strict=False):
                self.replies[case.id] = stray
            reached += len(listener.strays)
        if reached >= len(cases):
            self.exit_status = status or 0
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
