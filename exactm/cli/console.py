"""Results to standard output or a file; notes and progress to standard error."""

import io
import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from exactm.limits import Progress, ignore_progress
from exactm.writing.escape import for_terminal

_QUIET_SECONDS = 0.7
_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 30


def note(message: str) -> None:
    """One line on standard error."""
    print(f"exactm: {for_terminal(message)}", file=sys.stderr)


def print_json(document: Any, file: TextIO | None = None) -> None:
    """One JSON document on one line."""
    print(json.dumps(document, allow_nan=False), file=file)


@contextmanager
def output_stream(path: str | None) -> Iterator[TextIO]:
    """Standard output, or a UTF-8 file that appears only when it is whole."""
    if path in (None, "-"):
        yield sys.stdout
        return
    from exactm.writing.atomic import atomic_file

    with atomic_file(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="", write_through=True)
        try:
            yield text
        finally:
            text.detach()


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that appears on a terminal once a job has run for a while, and is wiped after it."""
    if not sys.stderr.isatty():
        yield ignore_progress
        return
    started = time.monotonic()
    due, drawn = started + _QUIET_SECONDS, False

    def draw(share: float) -> None:
        nonlocal due, drawn
        if (now := time.monotonic()) >= due:
            due, drawn, share = now + _REDRAW_SECONDS, True, min(share, 1)
            bar = ("#" * round(share * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
            print(f"\r[{bar}] {share:4.0%} {now - started:5.0f} s", end="", file=sys.stderr)
            sys.stderr.flush()

    try:
        yield draw
    finally:
        if drawn:
            print("\r" + " " * (_BAR_WIDTH + 20), end="\r", file=sys.stderr, flush=True)
