"""A process whose pipes never block us, and that leaves nothing behind."""

import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import IO

from exactm.errors import InputError
from exactm.quoting import quoted

_CHUNK = 65536
_KEPT_STDERR = 1500
POLL_SECONDS = 0.1


class ChildProcess:
    """Starts `command` with no shell.

    Each pipe has a thread, so a child that never reads, or writes without end, blocks no one else.
    """

    def __init__(self, command: Sequence[str]) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            message = f"cannot start {quoted(command[0], 200)}: {cause}"
            if " " in command[0]:
                message += ". There is no shell: give each word of the command separately"
            raise InputError(message) from None
        self.stderr_bytes = 0
        self._stderr_end = b""
        self.input_open = True
        self._input: queue.SimpleQueue[Iterable[bytes] | None] = queue.SimpleQueue()
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []

    def start_pipes(self) -> None:
        """Begin to write and read. From here on the caller must see that `stop` is called."""
        process = self._process
        for job, pipe in (
            (self._feed, process.stdin),
            (self._collect, process.stdout),
            (self._drain, process.stderr),
        ):
            thread = threading.Thread(target=job, args=(pipe,), daemon=True)
            thread.start()
            self._threads.append(thread)

    def send(self, lines: Iterable[bytes]) -> None:
        """Write these as the child takes them."""
        self._input.put(lines)

    def close_input(self) -> None:
        """End its input after what has been sent."""
        self.input_open = False
        self._input.put(None)

    def read(self) -> bytes | None:
        """The next piece of standard output; empty at its end; None if there is none yet."""
        ended = self._process.poll() is not None
        try:
            return self._chunks.get(timeout=5 * POLL_SECONDS if ended else POLL_SECONDS)
        except queue.Empty:
            return b"" if ended else None  # a grandchild may hold the pipe open for ever

    def stop(self, grace: float = 0) -> int | None:
        """End the child and all that it started. Return its status if it ended by itself."""
        family, status = [], None
        try:
            family = _descendants(self._process.pid)
            self.close_input()
            with suppress(subprocess.TimeoutExpired):
                status = self._process.wait(grace)
        finally:
            self._stopping.set()
            if sys.platform != "win32":
                if status is None:
                    family += _descendants(self._process.pid)
                for target in (-self._process.pid, *family):  # the negative id is the whole group
                    with suppress(ProcessLookupError, PermissionError):
                        os.kill(target, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
        for thread in self._threads:
            thread.join(5 * POLL_SECONDS)
        return status

    @property
    def stderr_end(self) -> str:
        """The last of what the child wrote to standard error."""
        return self._stderr_end.decode(errors="replace").strip()

    def _feed(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for line in chain.from_iterable(iter(self._input.get, None)):
                while line:
                    line = line[pipe.write(line) :]

    def _collect(self, pipe: IO[bytes]) -> None:
        with pipe:
            while True:
                chunk = pipe.read(_CHUNK)
                while not self._stopping.is_set():
                    with suppress(queue.Full):
                        self._chunks.put(chunk, timeout=POLL_SECONDS)
                        break
                if not chunk or self._stopping.is_set():
                    return

    def _drain(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := pipe.read(_CHUNK):
                self.stderr_bytes += len(chunk)
                self._stderr_end = (self._stderr_end + chunk)[-_KEPT_STDERR:]


def ending(status: int | None) -> str:
    """What `stop` returned, in words."""
    if status is None:
        return "the command closed its output"
    if status < 0:
        return f"the command was killed by signal {-status}"
    return f"the command exited with status {status}"


def _descendants(parent: int) -> list[int]:
    """On Linux, the processes below `parent`, those that left its group included."""
    family = [parent]
    for member in family:
        with suppress(OSError):
            for listing in Path(f"/proc/{member}/task").glob("*/children"):
                family += map(int, listing.read_text().split())
    return family[1:]
