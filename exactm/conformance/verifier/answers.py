"""Replies that were computed elsewhere and stored."""

from pathlib import Path

from exactm.conformance.vectors.cases import Case, case_id
from exactm.conformance.vectors.generate import solve
from exactm.conformance.vectors.records import (
    FilePath,
    Record,
    input_of,
    naming,
    read_records,
    table_of,
)
from exactm.conformance.vectors.shipped import load_suites
from exactm.conformance.verifier.replies import KEYS, Reply, read_reply
from exactm.errors import InputError
from exactm.limits import Progress
from exactm.tables.table import Counts
from exactm.writing.escape import quoted

Chosen = dict[str, tuple[Case, str]]
"""By id, each case with the name of its suite."""


def stored_replies(
    path: FilePath, chosen: Chosen | None, work_limit: float, progress: Progress
) -> tuple[list[tuple[Case, str, Reply]], list[str]]:
    """Each answer with its case and suite, and notes. With nothing chosen, every answer counts."""
    records = read_records(path)
    if not any(key in record for _, record in records for key in KEYS):
        raise InputError(f"{path}: it has no field or column named {', '.join(KEYS)}")
    shipped = {c.id: (c, name) for name, cases in load_suites("all").items() for c in cases}
    cases, ids = shipped | (chosen or {}), []
    unsolved: list[tuple[Counts, str]] = []
    for place, record in records:
        with naming(place):
            name, given = _identify(record, cases)
            if given and name not in cases:
                unsolved.append(given)
            elif name not in cases and chosen is None:
                raise InputError(
                    f"no shipped case has the id {quoted(name)}; add its table and alternative, "
                    "or name the file of vectors with --vectors"
                )
            ids.append(name)
    if chosen is None:
        cases |= {c.id: (c, "") for c in solve(unsolved, work_limit, progress=progress)}
        # Answers to a suite are reported under it; answers to tables, under their file.
        if not all(record.get("id") in shipped for _, record in records):
            cases = {name: (cases[name][0], Path(path).name) for name in ids}
    wanted = cases if chosen is None else chosen
    replied = [
        (*wanted[name], read_reply(record, wanted[name][0]))
        for name, (_, record) in zip(ids, records, strict=True)
        if name in wanted
    ]
    others = len(records) - len(replied)
    notes = [f"Left out: {others:,} of the answers, to cases that were not chosen."] * (others > 0)
    if bare := sum(bool(r.get("table")) and not r.get("alternative") for _, r in records):
        notes.append(f"Taken as two-sided: {bare:,} of the answers, which name no alternative.")
    if any({"probability", "double", "log"} <= record.keys() for _, record in records):
        notes.append(
            "Warning: this looks like a file of exactm's own vectors. Only `pvalue` was checked, "
            "so unless you put your answers there, exactm was compared with itself."
        )
    missing, answered = Reply(skipped=True, detail="the file has no answer"), set(ids)
    replied += [(*pair, missing) for name, pair in (chosen or {}).items() if name not in answered]
    return replied, notes


def _identify(record: Record, cases: Chosen) -> tuple[str, tuple[Counts, str] | None]:
    """The id of the case that a record answers, and its input if the record has a valid one."""
    stated = record["id"] = str(record.get("id") or "")  # it may be any JSON value
    if not record.get("table"):
        if not stated:
            raise InputError("an answer needs an id or a table")
        return stated, None
    if stated in cases and not record.get("alternative"):
        record["alternative"] = cases[stated][0].alternative
    if stated in cases and cases[stated][0].error:
        return stated, None
    as_written = case_id(table_of(record), record.get("alternative") or "two-sided")
    given = None if as_written in cases else input_of(record)
    name = case_id(*given) if given else as_written
    if stated in cases and stated != name:
        raise InputError(f"the id {stated} belongs to another table or alternative")
    return name, given
