"""Results to standard output or a file; notes and progress to standard error."""

import io
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from exactm.errors import InputError
from exactm.progress import Progress, ignore_progress
from exactm.quoting import for_terminal

_QUIET_SECONDS = 0.7
_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 30
_NOT_TEXT = {".pdf", ".png", ".svg", ".xlsx", ".xls", ".ods", ".docx", ".gz", ".zip"}


def note(message: str) -> None:
    """One line on standard error."""
    print(f"exactm: {for_terminal(message)}", file=sys.stderr, flush=True)


def json_or_text(result: Any, as_json: bool, digits: int | None = None, **layout: bool) -> str:
    """What a command prints of `result`: its `to_dict` as JSON on one line, or else its text.

    `digits` applies to both forms. The switches in `layout` go to the result's `report`.
    """
    rounding = {} if digits is None else {"digits": digits}
    if as_json:
        import json

        return json.dumps(result.to_dict(**rounding), allow_nan=False)
    if rounding or layout:
        return str(result.report(**rounding, **layout))
    return str(result)


def print_json_tables(head: dict[str, Any], tables: Iterable[Any], file: TextIO) -> None:
    """`head` with a last member `tables`, whose entries are written as they come, one a line."""
    import json

    unclosed = json.dumps(head).removesuffix("}")
    file.write(f'{unclosed}, "tables": [')
    separator = "\n"
    for table in tables:
        file.write(separator + json.dumps(table))
        separator = ",\n"
    file.write("\n]}\n")


@contextmanager
def output_stream(path: str | None) -> Iterator[TextIO]:
    """Standard output, or a UTF-8 file that appears only when it is whole."""
    if path is None or path == "-":
        yield sys.stdout
        return
    suffix = os.path.splitext(path)[1].lower()
    if suffix in _NOT_TEXT:
        raise InputError(f"this command writes text, so its output cannot be a {suffix} file")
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
    latest = deque([0.0], maxlen=1)  # only the last report of progress is kept
    finished = threading.Event()
    # A thread keeps the clock moving while a job prepares and has no progress to report.
    painter = threading.Thread(target=_paint, args=(latest, finished), daemon=True)
    painter.start()
    try:
        yield latest.append
    finally:
        finished.set()
        painter.join()


def _paint(latest: deque[float], finished: threading.Event) -> None:
    started, line = time.monotonic(), ""
    while not finished.wait(_REDRAW_SECONDS if line else _QUIET_SECONDS):
        done = min(latest[0], 1)
        bar = ("#" * round(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
        line = f"[{bar}] {done:4.0%} {time.monotonic() - started:5.0f} s"
        os.write(sys.stderr.fileno(), f"\r{line}".encode())  # takes no lock that a fork could copy
    if line:
        os.write(sys.stderr.fileno(), f"\r{' ' * (len(line) + 2)}\r".encode())
