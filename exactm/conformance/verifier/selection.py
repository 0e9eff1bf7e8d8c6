"""The arguments of `verify` that choose an implementation and its cases."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from exactm.conformance.vectors.generate import Vectors
from exactm.conformance.vectors.records import FilePath, read_text
from exactm.conformance.vectors.shipped import load_suites
from exactm.conformance.vectors.vector_file import read_vectors
from exactm.conformance.verifier.transport.command import Command
from exactm.conformance.verifier.transport.implementation import Function, Subject
from exactm.conformance.verifier.transport.protocols import PROTOCOLS
from exactm.conformance.verifier.transport.stored_answers import Chosen
from exactm.errors import InputError

Implementation = Callable[[Any, Any], Any] | Sequence[FilePath]


def one_or_more(given: Any) -> list[Any]:
    """An argument that may be None, one value or a list, as a list."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Vectors):
        if not (listed := list(given)):
            raise InputError("name at least one suite or file")
        return listed
    return [] if given is None else [given]


def chosen_cases(suites: list[str], vectors: list[Vectors | FilePath]) -> Chosen:
    """Each case once, by id, with the name of the first suite that has it."""
    named = list(load_suites(suites).items()) if suites else []
    for source in vectors:
        if isinstance(source, Vectors):
            named.append((source.name, source.cases))
        else:
            cases = read_vectors(source)
            named.append((Path(source).name, cases))
    chosen: Chosen = {}
    for name, cases in named:
        for case in cases:
            chosen.setdefault(case.id, (case, name))
    return chosen


def subject_of(implementation: Any, protocol: str, timeout: float) -> Subject:
    """A function or the words of a command, ready to be asked."""
    if callable(implementation):
        return Function(implementation, timeout)
    listed = isinstance(implementation, list | tuple) and len(implementation) > 0
    if not listed or not all(isinstance(word, str | os.PathLike) for word in implementation):
        raise InputError(
            "an implementation is a function of a table and an alternative, or a list of the "
            'words of a command, such as ["python", "adapter.py"]'
        )
    return Command(list(map(os.fspath, implementation)), PROTOCOLS[protocol], timeout)


def known_ids(known: FilePath | Iterable[str]) -> set[str]:
    """The ids in a file of known failures, or in a collection."""
    if isinstance(known, str | os.PathLike):
        lines = (line.partition("#")[0].strip() for line in read_text(known).splitlines())
        return set(filter(None, lines))
    if not isinstance(known, Iterable):
        raise InputError("known_failures must be a file or a collection of ids")
    return set(known)
