"""The records of a user's JSON, JSON Lines or CSV file."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactm.conformance.vectors.layout import FORMAT
from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted
from exactm.reading.intake import as_table
from exactm.reading.sources.decoding import decode
from exactm.reading.sources.delimited import split_csv, unquoted
from exactm.tables.table import Counts, Table

FilePath = str | os.PathLike[str]
Record = dict[str, Any]

MAX_FILE_BYTES = 200_000_000
_LONGEST_INTEGER = 100
_INLINE = re.compile(r"[0-9]{1,16}( +[0-9]{1,16})*")


class _Written(float):
    """A JSON number that keeps its text, since it may hold more than a double can."""

    text: str

    def __new__(cls, text: str) -> "_Written":
        number = super().__new__(cls, text)
        number.text = text
        return number

    def __str__(self) -> str:
        return self.text


@contextmanager
def naming(place: FilePath) -> Iterator[None]:
    """Put `place` before the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{os.fspath(place)}: {error}") from None


def read_text(path: FilePath) -> str:
    """The text of a file in any usual encoding."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    with naming(path):
        try:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
        if len(data) > MAX_FILE_BYTES:
            raise TooLargeError(f"it is past the limit of {MAX_FILE_BYTES // 10**6} MB")
        return decode(data)


def read_records(path: FilePath) -> list[tuple[str, Record]]:
    """Each record, after its place in the file for messages."""
    text = read_text(path)
    with naming(path):
        records = list(_json_records(text) if re.match(r"\s*[\[{]", text) else _csv_records(text))
        for place, record in records:
            if not isinstance(record, dict):
                raise InputError(f"{place} is not a JSON object")
        if not records:
            raise InputError("it holds no cases")
    return [(f"{os.fspath(path)}, {place}", record) for place, record in records]


def table_of(record: Record) -> Any:
    """A record's table as a JSON value, unchecked. In CSV it is `2 6; 7 2`, or JSON text."""
    table = record.get("table")
    if not isinstance(table, str):
        return table
    rows = [row.strip() for row in table.split(";")]
    if len(rows) > 1 and all(map(_INLINE.fullmatch, rows)):
        return [list(map(int, row.split())) for row in rows]
    try:
        return _parse(table)
    except InputError:
        raise InputError(f"{quoted(table)} is not a table such as 2 6; 7 2") from None


def input_of(record: Record) -> tuple[Counts, str]:
    """A record's table and alternative, checked."""
    if (table := table_of(record)) is None:
        raise InputError("there is no table")
    checked = as_table(Table(table))  # as a Table, so that nothing is taken for totals
    return checked.counts, checked.design(record.get("alternative") or "two-sided").alternative


def _parse(text: str) -> Any:
    def integer(digits: str) -> int | _Written:
        return int(digits) if len(digits) <= _LONGEST_INTEGER else _Written(digits)

    try:
        return json.loads(text, parse_float=_Written, parse_int=integer)
    except json.JSONDecodeError as error:
        line = f"line {error.lineno}, " if "\n" in text else ""
        raise InputError(f"not JSON: {error.msg} ({line}column {error.colno})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _json_records(text: str) -> Iterator[tuple[str, Any]]:
    if re.match(r"\s*\{.*\}[ \t]*\n\s*\S", text):  # a whole object on the first of several lines
        for number, line in enumerate(text.split("\n"), start=1):
            if line.strip():
                with naming(f"line {number}"):
                    record = _parse(line)
                yield f"line {number}", record
        return
    document = _parse(text)
    if isinstance(document, dict) and "cases" in document:
        if (version := str(document.get("format", FORMAT))) not in (f"{FORMAT}", f"{FORMAT}.0"):
            raise InputError(
                f"its format is {quoted(version)}; this release of exactm reads {FORMAT}"
            )
        document = document["cases"]
    for number, record in enumerate(document if isinstance(document, list) else [document], 1):
        yield f"case {number}", record


def _csv_records(text: str) -> Iterator[tuple[str, Record]]:
    # The header names an id or a table, beside something else. A title may stand above it.
    name = r"[ \"]*(?:id|table)[ \"]*"
    header = re.search(rf"(?im)^(?:{name}([,;\t])|.*?([,;\t]){name}(?:\2|$))", text)
    if header is None:
        if not text.strip():
            return
        raise InputError("it is not JSON, nor CSV with a header that names an id or a table column")
    separator, above = header[1] or header[2], text.count("\n", 0, header.start())
    # The lines above the header are passed over, but keep their numbers for messages.
    lines = [None if i < above else line for i, line in enumerate(text.split("\n"))]
    rows = ((n, row) for n, row in enumerate(split_csv(lines, separator), start=1) if row)
    names = [column_name(unquoted(field)) for field in next(rows)[1]]
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"the header has {quoted(twice[0])} twice")
    for number, row in rows:
        place, cells = f"line {number}", [_tidied(unquoted(field)) for field in row]
        if any(cells[len(names) :]):
            raise InputError(f"{place} has more cells than the header; quote any {separator!r}")
        if any(cells):
            yield place, dict(zip(names, cells, strict=False))


def column_name(cell: str) -> str:
    """A heading as a field's name: `P-value` is `pvalue`."""
    return re.sub(r"p[-._ ]value", "pvalue", cell.strip(' "\xa0').lower()).replace(" ", "_")


def _tidied(cell: str) -> str:
    """Without R's NA for an empty cell, and with a point for a decimal comma."""
    if re.fullmatch(r"-?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?", cell := cell.strip()):
        return cell.replace(",", ".")
    return "" if cell == "NA" else cell
