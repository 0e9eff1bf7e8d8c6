"""A file or a typed argument to a table. The content shows the format."""

import os
import re
from itertools import islice
from typing import Any

from exactm.errors import InputError, TooLargeError
from exactm.reading.grid import IF_SUBJECTS, MAX_SUBJECTS, TOO_MANY_SUBJECTS, Grid
from exactm.reading.messages import Remarks
from exactm.reading.sources.decoding import decode, decoded_lines
from exactm.reading.sources.text import SAMPLE, streamed_grid, text_grid
from exactm.reading.stages import interpret
from exactm.tables.table import Table

MAX_FILE_BYTES = 2_000_000
MAX_SUBJECT_BYTES = 250_000_000
MAX_SUBJECT_JSON_BYTES = 25_000_000

# It opens as an object or an array does, and not as R or NumPy prints a matrix.
_JSON = r'\s*(?!\[\[[\s\d.e+]+\]\s+\[)(\{\s*["}]|\[\s*([\[{\]"]|-?\d+\s*(,\s*[^\]\s]|\])))'


def read_file(source: Any, sheet: str | None, encoding: str | None, remarks: Remarks) -> Table:
    """The table in a path or an open file."""
    of_subjects = bool(remarks.options.columns)
    content = _content(source, MAX_SUBJECT_BYTES if of_subjects else MAX_FILE_BYTES)
    if isinstance(content, str):
        content, encoding = content.encode("utf-8", "replace"), "utf-8"
    if content.startswith(b"PK\x03\x04"):
        from exactm.reading.sources.xlsx import workbook_grid

        grid, advice = workbook_grid(content, sheet, remarks)
        try:
            return interpret(grid, remarks)
        except InputError as error:
            raise type(error)(f"{error}{advice}") from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted workbook; save it as xlsx or CSV")
    if sheet is not None:
        raise InputError("a sheet was named, but this is no xlsx workbook")
    if of_subjects and len(content) > SAMPLE:
        return interpret(_long_grid(content, encoding, remarks), remarks)
    text, notes = decode(content, encoding)
    remarks.notes += notes
    return interpret(_grid(text, remarks), remarks)


def read_typed(argument: str, remarks: Remarks) -> Table:
    """The table in an argument, with `;` between its rows. Numbers alone are all counts."""
    if ";" in argument and not argument.lstrip().startswith(("[", "{")):
        argument = "\n".join(row.strip() for row in argument.split(";"))
    grid = _grid(argument, remarks)
    if not re.search(r"[^\W\d_eE]", argument):
        grid = grid._replace(header=False, row_labels=False)
    return interpret(grid, remarks)


def _grid(text: str, remarks: Remarks) -> Grid:
    if not re.match(_JSON, text):
        return text_grid(text, remarks.options)
    from exactm.reading.sources.json_text import json_grid

    return json_grid(text, remarks)


def _long_grid(content: bytes, encoding: str | None, remarks: Remarks) -> Grid:
    """Rows for subjects are decoded and split as they are counted, so that few are held."""
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_SUBJECTS + 1:
        raise TooLargeError(TOO_MANY_SUBJECTS)
    lines, notes = decoded_lines(content, encoding)
    remarks.notes += notes
    start = "".join(islice(lines, 20))
    if not re.match(_JSON, start):
        return streamed_grid(start, lines)
    if len(content) > MAX_SUBJECT_JSON_BYTES:
        limit = MAX_SUBJECT_JSON_BYTES // 10**6
        raise TooLargeError(f"it is too large; the limit for JSON is {limit} MB. Save it as CSV")
    return _grid(start + "".join(lines), remarks)


def _content(source: Any, limit: int) -> bytes | str:
    content: bytes | str | None = None
    try:
        if hasattr(source, "read"):
            content = source.read(limit + 1)
        elif os.path.getsize(source) <= limit:
            with open(source, "rb") as file:
                content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(str(getattr(error, "strerror", None) or error).lower()) from None
    if content is None or len(content) > limit:
        advice = f". {IF_SUBJECTS}" * (limit == MAX_FILE_BYTES)
        raise TooLargeError(f"it is too large; the limit is {limit // 10**6} MB{advice}")
    return content
