"""`verify` and `assert_conforms`: hold another implementation to the exact answers."""

import os
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from exactm.conformance.vectors.cases import Case
from exactm.conformance.vectors.generate import Vectors
from exactm.conformance.vectors.records import FilePath, read_text
from exactm.conformance.vectors.shipped import load_suites
from exactm.conformance.vectors.vector_file import read_vectors
from exactm.conformance.verifier.answers import stored_replies
from exactm.conformance.verifier.diagnosis import diagnose
from exactm.conformance.verifier.dialogue import Dialogue
from exactm.conformance.verifier.replies import call
from exactm.conformance.verifier.report import Report
from exactm.conformance.verifier.verdicts import judge
from exactm.errors import InputError
from exactm.limits import WORK_LIMIT, Progress, ignore_progress
from exactm.tables.probabilities import as_probability

Implementation = Callable[[Any, Any], Any] | Sequence[FilePath]

_ONLY_DEFAULT = (
    "This was the default set. The suite `all` (--suite all) adds large tables, p-values beyond "
    "the range of doubles, closer near-ties and invalid input."
)


def verify(
    implementation: Implementation | None = None,
    *,
    answers: FilePath | None = None,
    suite: str | Iterable[str] | None = None,
    vectors: Vectors | FilePath | None = None,
    rtol: float | str = 1e-9,
    exact: bool = False,
    alpha: float | str = 0.05,
    known_failures: FilePath | Iterable[str] = (),
    timeout: float = 30.0,
    work_limit: float = WORK_LIMIT,
    progress: Progress | None = None,
) -> Report:
    """Test another implementation of the m-test, and say why it is wrong if it is.

    Parameters
    ----------
    implementation : callable or list of str
        A function `f(table, alternative)`, with the groups in the table's columns. It returns
        the p-value (a float, a fraction, a decimal or a string), an object with `.pvalue`, or a
        dict such as `{"log_pvalue": -830.2}`, and raises `NotImplementedError` to skip a case.
        Or the words of a command that speaks JSON lines.
    answers : path
        In place of an implementation: a JSON Lines, JSON or CSV file of its answers.
    suite : str or sequence of str
        Shipped suites, as in `vectors`. Without these or `vectors`, the default set is run, or
        the tables in `answers`.
    vectors : Vectors or path
        Further cases.
    rtol : float
        The relative error allowed. The nearest double always passes.
    exact : bool
        Allow no error at all.
    alpha : float or str
        The level at which to report decisions that flip.
    known_failures : path or collection of str
        The ids of cases that may fail, or a file with one on each line.
    timeout : float
        Seconds to wait for a command's next reply. A function is not timed.
    work_limit, progress
        As in `m_test`. The limit is on solving the tables in `answers`.

    Returns
    -------
    Report
        With `ok`, `passed`, `wrong`, `skipped`, `crashed`, `diagnoses` and `failures`.

    Notes
    -----
    A cause is named only when it reproduces the wrong answer.

    Examples
    --------
    >>> import exactm
    >>> def without_ties(table, alternative):
    ...     result = exactm.m_test(table, alternative)
    ...     return result.pvalue - (result.ties - 1) * result.statistic
    >>> report = verify(without_ties, vectors=exactm.vectors(sizes=(3, 2)))
    >>> report.ok, report.diagnoses
    (False, {'ties-dropped': 12})
    """
    if (implementation is None) == (answers is None):
        raise InputError("give either an implementation or a file of answers")
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not timeout > 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    tolerance = None if exact else as_probability(rtol, "rtol", "1e-9")
    level, known = as_probability(alpha, "alpha"), _known_ids(known_failures)
    progress = progress or ignore_progress
    unchosen = suite is None and vectors is None
    suites = _suites("default" if unchosen and answers is None else suite, vectors)
    notes, stderr = [], ""
    if answers is not None:
        replied, notes = stored_replies(answers, None if unchosen else suites, work_limit, progress)
    elif callable(implementation):
        replied = []
        for case, name in suites.values():
            replied.append((case, name, call(implementation, case)))
            progress(len(replied) / len(suites))
    else:
        cases = [case for case, _ in suites.values()]
        dialogue = Dialogue(_words(implementation), cases, timeout, progress)
        dialogue.run()
        replied = [(case, name, dialogue.replies[case.id]) for case, name in suites.values()]
        notes, stderr = dialogue.notes, dialogue.stderr
    verdicts = [judge(*each, tolerance, each[0].id in known) for each in replied]
    if unchosen and answers is None and not any(verdict.failed for verdict in verdicts):
        notes.append(_ONLY_DEFAULT)
    diagnosed = tuple(diagnose(verdicts, tolerance or 0))
    return Report(
        verdicts=diagnosed, rtol=tolerance, alpha=level, notes=tuple(notes), stderr=stderr
    )


def assert_conforms(implementation: Implementation | None = None, **options: Any) -> Report:
    """`verify` for a test suite: raise `AssertionError`, with the report, unless it is `ok`.

    Parameters
    ----------
    implementation, **options
        As in `verify`.

    Returns
    -------
    Report

    Examples
    --------
    >>> import exactm
    >>> assert_conforms(exactm.m_test, suite="edge", exact=True).wrong
    0
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, not this one
    report = verify(implementation, **options)
    if not report.ok:
        raise AssertionError(str(report))
    return report


def _suites(
    suite: str | Iterable[str] | None, vectors: Vectors | FilePath | None
) -> dict[str, tuple[Case, str]]:
    """Each case once, by id, with the name of the first suite that has it."""
    named = [] if suite is None else list(load_suites(suite).items())
    if isinstance(vectors, Vectors):
        named.append((vectors.name, vectors.cases))
    elif vectors is not None:
        cases = read_vectors(vectors)
        named.append((Path(vectors).name, cases))
    chosen: dict[str, tuple[Case, str]] = {}
    for name, cases in named:
        for case in cases:
            chosen.setdefault(case.id, (case, name))
    return chosen


def _words(command: Any) -> list[str]:
    listed = isinstance(command, list | tuple) and len(command) > 0
    if not listed or not all(isinstance(word, str | os.PathLike) for word in command):
        raise InputError(
            "an implementation is a function of a table and an alternative, or a list of the "
            'words of a command, such as ["python", "adapter.py"]'
        )
    return [os.fspath(word) for word in command]


def _known_ids(known: FilePath | Iterable[str]) -> set[str]:
    if isinstance(known, str | os.PathLike):
        lines = (line.partition("#")[0].strip() for line in read_text(known).splitlines())
        return set(filter(None, lines))
    if not isinstance(known, Iterable):
        raise InputError("known_failures must be a file or a collection of ids")
    return set(known)
