"""How requests and replies are written: as JSON lines, or as words that `scanf` can take."""

import json
import re
from collections.abc import Callable
from typing import NamedTuple

from exactm.conformance.vectors.cases import Case
from exactm.conformance.verifier.transport.replies import EXTRAS, NUMBERS

ReplyFields = dict[str, object]

# What printf and Fortran write for a number, JSON or not: -nan, inf, 1.0D-05, .5 and so on.
_BARE_VALUE = re.compile(rf'("(?:{"|".join((*NUMBERS, *EXTRAS))})"\s*+:)\s*+([-+.\w#()*]++)')
_ID = re.compile(r"\w*[0-9]\w*")


class LineProtocol(NamedTuple):
    """A way to write lines."""

    request: Callable[[Case], bytes]
    """The line that asks for a case; empty if the protocol has no way to write it."""
    fields: Callable[[str], ReplyFields]
    """What a line of output says; empty if it is no reply. Numbers stay text, of any size."""


def _json_request(case: Case) -> bytes:
    return json.dumps(case.request()).encode() + b"\n"


def _json_fields(line: str) -> ReplyFields:
    for text in (line, _BARE_VALUE.sub(r'\1"\2"', line)):
        try:
            fields = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
        except (ValueError, RecursionError):
            continue
        return fields if isinstance(fields, dict) else {}
    return {}


def _text_request(case: Case) -> bytes:
    rows = case.table
    if not (isinstance(rows, list | tuple) and all(isinstance(r, list | tuple) for r in rows)):
        return b""
    counts, widths = [count for row in rows for count in row], set(map(len, rows))
    whole = bool(counts) and len(widths) == 1 and all(type(count) is int for count in counts)
    if not (whole and re.fullmatch(r"[a-z-]{1,15}", case.alternative)):
        return b""  # it would put a reader of integers out of step for the rest of the run
    words = case.id, case.alternative, len(rows), len(rows[0]), *counts
    return " ".join(map(str, words)).encode() + b"\n"


def _text_fields(line: str) -> ReplyFields:
    name, *words = line.split(maxsplit=8) or [""]
    if not _ID.fullmatch(name):
        return {}
    if not words:
        return {"id": name}
    if words[0] in ("skip", "error"):
        return {"id": name, words[0]: " ".join(words[1:]) or True}
    key = words.pop(0) if words[0] in NUMBERS else "pvalue"
    if len(words) > 1 + len(EXTRAS):
        return {"id": name, " ".join(words): ""}  # malformed, and shown as it came
    return {"id": name, key: ""} | dict(zip((key, *EXTRAS), words, strict=False))


PROTOCOLS = {
    "json": LineProtocol(_json_request, _json_fields),
    "text": LineProtocol(_text_request, _text_fields),
}
