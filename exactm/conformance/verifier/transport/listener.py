"""A command's output, line by line, with a limit on how long it takes and how much there is."""

import time
from collections import deque
from collections.abc import Container, Iterator
from dataclasses import dataclass

from exactm.conformance.verifier.transport.child import ChildProcess
from exactm.conformance.verifier.transport.protocols import LineProtocol, ReplyFields
from exactm.conformance.verifier.transport.replies import KEYS, Reply
from exactm.quoting import quoted

_FLOOD_BYTES = 32 * 2**20  # on either output, since the last reply
_FLOOD_LINES = 10_000  # beyond one for each request


@dataclass
class Noise:
    """The lines that were no reply, in all the processes of a run."""

    lines: int = 0
    first: str = ""


class Listener:
    """Picks the replies out of one process's output."""

    def __init__(self, child: ChildProcess, protocol: LineProtocol, noise: Noise) -> None:
        self.child, self._protocol, self._noise = child, protocol, noise
        self._whole: deque[bytearray] = deque()
        self._partial = bytearray()
        self.start_waiting()

    def start_waiting(self) -> None:
        """Count time, bytes and stray lines from here."""
        self.since = time.monotonic()
        self.strays: list[Reply] = []
        """For each line that was no reply, the problem of a case that it stood in for."""
        self._bytes, self._stderr_before = 0, self.child.stderr_bytes

    def replies(
        self, ids: Container[str], requests: int, seconds: float, open_for: float
    ) -> Iterator[ReplyFields | Reply]:
        """The replies with these ids; then the timeout or the flood, if one ends them.

        After `open_for` seconds of silence the input is closed, as the command may wait for that.
        """
        for line in self._lines(seconds, open_for):
            if isinstance(line, Reply):
                yield line
                return
            fields = self._protocol.fields(line)
            if str(fields.get("id")) in ids:
                yield fields
                continue
            shown, is_reply = quoted(line[:400].strip(), 80), any(key in fields for key in KEYS)
            self._noise.lines += 1
            self._noise.first = self._noise.first or shown
            self.strays.append(Reply(problem="wrong-id" if is_reply else "noise", detail=shown))
            if len(self.strays) > _FLOOD_LINES + requests:
                detail = f"{len(self.strays):,} lines such as {self.strays[0].detail} and no reply"
                yield Reply(problem="flood", detail=detail)
                return

    def _lines(self, seconds: float, open_for: float) -> Iterator[str | Reply]:
        yield from self._pending()
        while True:
            if self.child.input_open and time.monotonic() - self.since >= open_for:
                self.child.close_input()
            if (chunk := self.child.read()) == b"":
                break
            if chunk:
                self._bytes += len(chunk)
                self._partial += chunk
                if b"\n" in chunk:
                    *whole, self._partial = self._partial.split(b"\n")
                    self._whole += whole
                    yield from self._pending()
            errors = self.child.stderr_bytes - self._stderr_before
            for stream, size in (("output", self._bytes), ("error", errors)):
                if size > _FLOOD_BYTES:
                    detail = f"over {_FLOOD_BYTES >> 20} MB on standard {stream} and no reply"
                    yield Reply(problem="flood", detail=detail)
            if time.monotonic() - self.since > seconds:
                detail = f"no reply in {seconds:g} s"
                if self._partial:
                    start = quoted(self._partial[:200].decode(errors="replace"))
                    detail += f"; {start} has no line end"
                yield Reply(problem="timeout", detail=detail)
        self._whole.append(self._partial)
        self._partial = bytearray()
        yield from self._pending()

    def _pending(self) -> Iterator[str]:
        while self._whole:
            if (line := self._whole.popleft()).strip():
                yield line.decode("utf-8-sig", errors="replace")
