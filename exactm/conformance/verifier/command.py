"""An implementation that is a command."""

import time
from collections.abc import Iterable, Sequence
from queue import SimpleQueue

from exactm.conformance.vectors.cases import Case, case_id
from exactm.conformance.verifier.child import Child, ending
from exactm.conformance.verifier.dialogue import EXIT_SECONDS, Dialogue
from exactm.conformance.verifier.listener import Listener, Noise
from exactm.conformance.verifier.protocols import Protocol
from exactm.conformance.verifier.replies import Reply, read_reply
from exactm.conformance.verifier.subject import Subject
from exactm.limits import Progress

_TABLE = (2, 6), (7, 2)
_TRIVIAL = Case(id=case_id(_TABLE, "two-sided"), table=_TABLE, alternative="two-sided")
_FLUSH_SECONDS = 1.0  # to show that it replies while its input is still open
_LAST_SECONDS = 0.2  # to show that it is not working, but has passed over the request


class Command(Subject):
    """Single cases go to one process in turn, or each to its own if the command does not flush."""

    def __init__(self, words: Sequence[str], protocol: Protocol, timeout: float) -> None:
        super().__init__(timeout)
        self._words, self._protocol, self._noise = words, protocol, Noise()
        self._listener: Listener | None = None
        self._input: SimpleQueue[bytes] = SimpleQueue()
        self._startup: float | None = None
        self._flushes: bool | None = None

    def ask_all(self, cases: Sequence[Case], progress: Progress) -> list[Reply]:
        dialogue = Dialogue(self._start, self._protocol, cases, self.timeout, progress)
        dialogue.run()
        self.notes += dialogue.notes
        self.stderr = self.stderr or dialogue.stderr
        return [dialogue.replies[case.id] for case in cases]

    def ask(self, case: Case, patience: float) -> tuple[Reply, float]:
        if self._startup is None:  # a slow start must not count against any case
            self._startup, started = 0.0, time.monotonic()
            self._exchange(_TRIVIAL, 0, self.timeout)
            self._startup = time.monotonic() - started
        startup, started = 0 if self._listener else self._startup, time.monotonic()
        open_for = {True: patience, False: 0, None: _FLUSH_SECONDS}[self._flushes]
        reply = self._exchange(case, open_for and 2 * startup + open_for, 2 * startup + patience)
        return reply, max(0, time.monotonic() - started - startup)

    def start_afresh(self) -> None:
        self._stop(_LAST_SECONDS)

    def close(self) -> None:
        self._stop(_LAST_SECONDS)
        if self._noise.lines:
            self.notes.append(
                f"Noise on standard output: {self._noise.lines:,} line(s) were no reply to a "
                f"request. The first was {self._noise.first}."
            )

    def _start(self, lines: Iterable[bytes]) -> Listener:
        return Listener(Child(self._words, lines), self._protocol, self._noise)

    def _exchange(self, case: Case, open_for: float, seconds: float) -> Reply:
        """Wait for the reply with the input open, and then with it closed."""
        if not (listener := self._listener):
            self._input = SimpleQueue()
            listener = self._listener = self._start(iter(self._input.get, b""))
            listener.child.start_pipes()
        listener.start_waiting()
        self._input.put(self._protocol.request(case))
        heard = next(listener.replies({case.id}, 1, open_for), None) if open_for else _WAITING
        if isinstance(heard, dict):
            self._flushes = True
            return read_reply(heard, case)
        if closing := isinstance(heard, Reply) and heard.problem == "timeout":
            self._input.put(b"")
            seconds = max(seconds, open_for + _LAST_SECONDS)
            heard = next(listener.replies({case.id}, 1, seconds), None)
        status = self._stop(0 if isinstance(heard, Reply) else EXIT_SECONDS)
        if isinstance(heard, dict):
            if open_for and self._flushes is None:
                self._flushes = False
            return read_reply(heard, case)
        if heard is None and status == 0 and (closing or listener.strays):
            silence = Reply(problem="no-reply", detail="the command ended with its input")
            return listener.strays[0] if listener.strays else silence
        if heard is None:
            self.stderr = self.stderr or listener.child.stderr_end
        return heard or Reply(problem="exit", detail=ending(status))

    def _stop(self, grace: float) -> int | None:
        listener, self._listener = self._listener, None
        self._input.put(b"")
        return listener.child.stop(grace) if listener else None


_WAITING = Reply(problem="timeout")
