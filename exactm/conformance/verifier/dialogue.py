"""The JSON lines protocol, and what to do when a command breaks it.

All requests are sent without waiting, and the input is then closed. So a command that buffers its
output, or reads all its input first, works too. A command that fails is started again on the rest.
"""

import json
import time
from collections import Counter
from collections.abc import Iterator, Sequence

from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.child import Child
from exactm.conformance.verifier.replies import KEYS, Reply, read_reply
from exactm.limits import Progress
from exactm.writing.escape import quoted

FLOOD_BYTES = 32 * 2**20  # on either output, since the last reply
_FLOOD_LINES = 10_000  # beyond one for each request
_EXIT_SECONDS = 2.0

# When to give up: on one design, and on the command.
_FAILURES_IN_A_ROW = 3
_FAILURES_BEFORE_ANY_REPLY = 5
_FAILURES = 200
_TIMEOUTS_LOST, _SECONDS_LOST = 3, 60


class Dialogue:
    """Puts cases to a command. `run` fills `replies`, by id, and `notes`."""

    def __init__(
        self, command: Sequence[str], cases: Sequence[Case], timeout: float, progress: Progress
    ) -> None:
        self._command, self._cases = command, cases
        self._timeout, self._progress = timeout, progress
        self.replies: dict[str, Reply] = {}
        self.notes: list[str] = []
        self.stderr = ""
        """The end of standard error, the first time that the command failed and wrote there."""
        self._answered = self._stray_lines = 0
        self._first_stray = ""
        self._last_reply = 0.0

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
        if self._stray_lines:
            self.notes.append(
                f"Noise on standard output: {self._stray_lines:,} line(s) were no reply to a "
                f"request. The first was {self._first_stray}."
            )

    def _waiting(self) -> list[Case]:
        return [case for case in self._cases if case.id not in self.replies]

    def _abandon(self, cases: list[Case], reason: str) -> None:
        for case in cases:
            self.replies[case.id] = Reply(problem="abandoned", detail=f"not asked after {reason}")

    def _one_process(self, cases: list[Case]) -> Case | None:
        """Run the command once. Return the case that it failed on, if it did not get through."""
        requests = (json.dumps(case.request()).encode() + b"\n" for case in cases)
        child, grace = Child(self._command, requests), 0.0
        try:
            child.start_pipes()
            reached, strays, failure = self._listen(child, cases)
            grace = 0.0 if failure else _EXIT_SECONDS
        finally:
            status = child.stop(grace)
        if status == 0 and not failure:  # each stray line stands for the reply that is missing
            for case, stray in zip(cases[reached:], strays, strict=False):
                self.replies[case.id] = stray
            reached += len(strays)
        if reached >= len(cases):
            if status:
                self.notes.append(f"After its last reply, {_ending(status)}.")
            return None
        self.replies[cases[reached].id] = failure or Reply(problem="exit", detail=_ending(status))
        self.stderr = self.stderr or child.stderr_end
        return cases[reached]

    def _listen(self, child: Child, cases: list[Case]) -> tuple[int, list[Reply], Reply | None]:
        """How many cases the child got past, its stray lines since, and why it must be stopped."""
        places = {case.id: place for place, case in enumerate(cases)}
        unanswered, reached = set(places), 0
        strays: list[Reply] = []
        for line in self._lines(child):
            if isinstance(line, Reply):
                return reached, strays, line
            fields = _fields(line)
            name = str(fields.get("id"))
            if name in unanswered:
                # Cases that it passed over may yet be answered, out of order.
                for case in cases[reached : places[name]]:
                    silence = Reply(problem="no-reply", detail="later requests were answered")
                    self.replies[case.id] = strays.pop(0) if strays else silence
                self.replies[name] = read_reply(fields, cases[places[name]])
                unanswered.remove(name)
                reached, strays = max(reached, places[name] + 1), []
                self._answered += 1
                self._last_reply = time.monotonic()
                self._progress(len(self.replies) / len(self._cases))
                if not unanswered:
                    break
                continue
            if name in places:
                self.replies[name] = Reply(problem="wrong-id", detail="it was answered twice")
            strays.append(self._stray(line, is_reply=any(key in fields for key in KEYS)))
            if len(strays) > _FLOOD_LINES + len(cases):
                detail = f"{len(strays):,} lines such as {strays[0].detail} and no reply"
                return reached, strays, Reply(problem="flood", detail=detail)
        return reached, strays, None

    def _stray(self, line: bytes, is_reply: bool) -> Reply:
        shown = quoted(line[:400].decode(errors="replace").strip(), 80)
        self._stray_lines += 1
        self._first_stray = self._first_stray or shown
        return Reply(problem="wrong-id" if is_reply else "noise", detail=shown)

    def _lines(self, child: Child) -> Iterator[bytes | Reply]:
        """The lines that are not blank; then the timeout or the flood, if one ends them."""
        partial, since = bytearray(), None
        self._last_reply = time.monotonic()
        while (chunk := child.read()) != b"":
            if since != self._answered:
                since, read, stderr_before = self._answered, 0, child.stderr_bytes
            if chunk:
                read += len(chunk)
                partial += chunk
                if b"\n" in chunk:
                    *whole, partial = partial.split(b"\n")
                    yield from (bytes(line) for line in whole if line.strip())
            if since != self._answered:
                continue
            for stream, size in (("output", read), ("error", child.stderr_bytes - stderr_before)):
                if size > FLOOD_BYTES:
                    detail = f"over {FLOOD_BYTES >> 20} MB on standard {stream} and no reply"
                    yield Reply(problem="flood", detail=detail)
            if time.monotonic() - self._last_reply > self._timeout:
                unended = f"; {quoted(partial[:200].decode(errors='replace'))} has no line end"
                detail = f"no reply in {self._timeout:g} s{unended * bool(partial)}"
                yield Reply(problem="timeout", detail=detail)
        if partial.strip():
            yield bytes(partial)


def _fields(line: bytes) -> dict[str, object]:
    """The line's JSON object, or an empty one. Numbers stay text: they may be of any size."""
    try:
        text = line.decode("utf-8-sig", errors="replace")
        fields = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        return {}
    return fields if isinstance(fields, dict) else {}


def _kind(case: Case) -> object:
    return case.id if case.error else case.design


def _ending(status: int | None) -> str:
    if status is None:
        return "the command closed its output"
    if status < 0:
        return f"the command was killed by signal {-status}"
    return f"the command exited with status {status}"
