"""A table from a file, whose content decides how it is read."""

import os
from dataclasses import replace
from typing import IO, Any

from exactm.errors import InputError, TooLargeError
from exactm.reading.cells import Hints
from exactm.reading.decoding import decode
from exactm.reading.documents import looks_like_json, read_json
from exactm.reading.text import read_text
from exactm.tables.doubts import warn_of_doubts
from exactm.tables.table import Table
from exactm.writing.escape import quoted

MAX_FILE_BYTES = 2_000_000


def read_table(
    source: str | os.PathLike[str] | IO[Any],
    *,
    header: bool | None = None,
    row_labels: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a table that R, pandas or a spreadsheet saved.

    Parameters
    ----------
    source : path or open file
        CSV, TSV, space-aligned text, JSON or xlsx, whatever its name.
    header, row_labels : bool, optional
        Whether the first row and the first column hold labels, where the file leaves it unclear.
    sheet : str, optional
        The worksheet of a workbook; by default the first that is not empty.
    encoding : str, optional
        The encoding of a text file; by default it is detected.

    Returns
    -------
    Table
        The counts and labels, with `notes` on all that was left out or assumed.

    Examples
    --------
    >>> import io
    >>> table = read_table(io.StringIO(",surgery,placebo\\nsuccess,41,15\\nfailure,8,11"))
    >>> table.counts, table.group_labels
    (((41, 15), (8, 11)), ('surgery', 'placebo'))
    """
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(f"read_table takes a path or an open file, not {type(source).__name__}")
    try:
        table = _read(_content(source), Hints(header, row_labels), sheet, encoding)
    except InputError as error:
        name = quoted(str(source), 200) if is_path else "the input"
        raise type(error)(f"cannot read {name}: {error}") from None
    warn_of_doubts(table)
    return table


def _content(source: Any) -> bytes | str:
    try:
        if hasattr(source, "read"):
            content: bytes | str = source.read(MAX_FILE_BYTES + 1)
        else:
            with open(source, "rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(str(getattr(error, "strerror", None) or error).lower()) from None
    if len(content) > MAX_FILE_BYTES:
        raise TooLargeError(f"it is too large; the limit is {MAX_FILE_BYTES // 10**6} MB")
    return content


def _read(content: bytes | str, hints: Hints, sheet: str | None, encoding: str | None) -> Table:
    if isinstance(content, str):
        content, encoding = content.encode("utf-8", "replace"), "utf-8"
    if content.startswith(b"PK\x03\x04"):
        from exactm.reading.workbooks import read_workbook

        return read_workbook(content, hints, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted workbook; save it as xlsx or CSV")
    if sheet is not None:
        raise InputError("a sheet was named, but this is no xlsx workbook")
    text, notes = decode(content, encoding)
    table = read_json(text, hints) if looks_like_json(text) else read_text(text, hints)
    return replace(table, notes=(*notes, *table.notes))
