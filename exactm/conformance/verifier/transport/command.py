"""An implementation that is a command."""

import time
from collections.abc import Sequence
from functools import cached_property

from exactm.conformance.vectors.cases import Case, case_id
from exactm.conformance.verifier.transport.batch import EXIT_SECONDS, Dialogue
from exactm.conformance.verifier.transport.child import Child, ending
from exactm.conformance.verifier.transport.implementation import Subject
from exactm.conformance.verifier.transport.listener import Listener, Noise
from exactm.conformance.verifier.transport.protocols import Protocol
from exactm.conformance.verifier.transport.replies import Reply, read_reply
from exactm.progress import Progress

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
        self._flushes: bool | None = None

    def ask_all(self, cases: Sequence[Case], progress: Progress, more: bool) -> list[Reply]:
        open_for = min(_FLUSH_SECONDS, self.timeout / 4) * more
        dialogue = Dialogue(self._start, self._protocol, cases, self.timeout, open_for, progress)
        try:
            dialogue.run()
        finally:
            self._listener = dialogue.ready
        self._flushes = True if dialogue.ready else None
        self.notes += dialogue.notes
        self.stderr = self.stderr or dialogue.stderr
        return [dialogue.replies[case.id] for case in cases]

    def ask(self, case: Case, patience: float) -> tuple[Reply, float]:
        startup, started = 0 if self._listener else self._startup, time.monotonic()
        seconds = 2 * startup + patience
        open_for = {True: seconds, False: 0, None: 2 * startup + min(patience, _FLUSH_SECONDS)}
        reply = self._exchange(case, open_for[self._flushes], seconds + _LAST_SECONDS)
        return reply, max(0, time.monotonic() - started - startup)

    def start_afresh(self) -> None:
        self._stop(_LAST_SECONDS)

    def close(self) -> None:
        if status := self._stop(EXIT_SECONDS):
            self.notes.append(f"After its last reply, {ending(status)}.")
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
        return Listener(Child(self._words), self._protocol, self._noise)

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
                self._stop(_LAST_SECONDS)
            return read_reply(heard, case)
        status = self._stop(0 if heard else EXIT_SECONDS)
        if heard:
            return heard
        if status == 0 and (listener.strays or not still_open):
            silence = Reply(problem="no-reply", detail="the command ended with its input")
            return listener.strays[0] if listener.strays else silence
        self.stderr = self.stderr or listener.child.stderr_end
        return Reply(problem="exit", detail=ending(status))

    def _stop(self, grace: float) -> int | None:
        listener, self._listener = self._listener, None
        return listener.child.stop(grace) if listener else None
