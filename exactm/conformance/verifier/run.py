"""`verify` and `assert_conforms`: hold another implementation to the exact answers."""

import math
import os
import secrets
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from exactm.conformance.catalogue import ORDINARY, TIMED_SUITES
from exactm.conformance.vectors.generate import Vectors
from exactm.conformance.vectors.records import FilePath, read_text
from exactm.conformance.vectors.stored import load_suites, read_vectors
from exactm.conformance.verifier.examination import Examination
from exactm.conformance.verifier.report.verification import Verification
from exactm.conformance.verifier.transport.command import CommandImplementation
from exactm.conformance.verifier.transport.implementation import (
    FunctionImplementation,
    Implementation,
)
from exactm.conformance.verifier.transport.protocols import PROTOCOLS
from exactm.conformance.verifier.transport.stored_answers import ChosenCases, stored_replies
from exactm.errors import InputError
from exactm.planning.limits import WORK_LIMIT, as_limits
from exactm.progress import Progress, ignore_progress, in_stages
from exactm.tables.counts import as_count
from exactm.tables.design import Design, one_of
from exactm.tables.probabilities import as_probability

ImplementationLike = Callable[[Any, Any], Any] | Sequence[FilePath]
"""A function of a table and an alternative, or the words of a command."""

_ONLY_DEFAULT = (
    "These were the default cases. --suite all adds more tiny p-values, closer near-ties and "
    "invalid input, and --search looks for faults that no fixed case foresaw."
)


def verify(
    implementation: ImplementationLike | None = None,
    *,
    answers: FilePath | Iterable[FilePath] | None = None,
    pvalue_column: str | None = None,
    suite: str | Iterable[str] | None = None,
    vectors: Vectors | FilePath | Iterable[Vectors | FilePath] | None = None,
    search: bool = False,
    seed: int | None = None,
    budget: float | None = None,
    rtol: float | str = 1e-9,
    exact: bool = False,
    doubles: bool = False,
    alpha: float | str = 0.05,
    known_failures: FilePath | Iterable[str] = (),
    max_skipped: int | None = None,
    protocol: Literal["json", "text"] = "json",
    timeout: float = 30.0,
    work_limit: float = WORK_LIMIT,
    progress: Progress | None = None,
) -> Verification:
    """Test another implementation of the m-test, and say why it is wrong if it is.

    Parameters
    ----------
    implementation : callable or list of str
        A function `f(table, alternative)`, with the groups in the table's columns. It returns
        the p-value (a float, a fraction, a decimal or a string), an object with `.pvalue`, or a
        dict such as `{"log_pvalue": -830.2}`, and raises `NotImplementedError` to skip a case.
        Or the words of a command that speaks the `protocol`.
    answers : path or list of paths
        In place of an implementation: JSON Lines, JSON or CSV files of its answers.
    pvalue_column : str
        The column or field of `answers` that holds them, if it is not `pvalue`.
    suite : str or sequence of str
        Shipped suites, as in `vectors`. With no other source of cases, the default set is run and
        then the suites reach and ordinary; or the tables in `answers`.
    vectors : Vectors, path or list of these
        Further cases.
    search, seed : bool, int
        Generate cases, and shrink those that fail. Without a seed, one is picked and reported.
    budget : float
        Seconds for the search (60), and for each of the suites reach and ordinary (12).
    rtol : float
        The relative error allowed. The nearest double always passes.
    exact : bool
        Allow no error at all.
    doubles : bool
        Leave out the wrong answers that a correct implementation in doubles may give.
    alpha : float or str
        The level at which to report decisions that flip.
    known_failures : path or collection of str
        The ids of cases that may fail, or a file with one on each line.
    max_skipped : int
        Fail if more cases than this are skipped. Those of ordinary count only if it is named.
    protocol : {"json", "text"}
        How a command's requests and replies are written.
    timeout : float
        Seconds to wait for a command's next reply, or for a function on a trivial timed case.
    work_limit, progress
        As in `m_test`. The limit is on solving the tables in `answers`.

    Returns
    -------
    Verification
        With `ok`, `passed`, `wrong`, `skipped`, `crashed`, `diagnoses` and `failures`.

    Notes
    -----
    A cause is named only if it predicts the run: the wrong answers, and the right ones too.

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
    if seed is not None and not search:
        raise InputError("a seed applies only with a search")
    if search and answers is not None:
        raise InputError("a search needs an implementation to ask, not a file of answers")
    if pvalue_column is not None and (answers is None or not isinstance(pvalue_column, str)):
        raise InputError("pvalue_column is the name of a column in a file of answers")
    if exact and doubles:
        raise InputError("exact mode makes no allowance for doubles; give one or the other")
    _check_seconds("timeout", timeout)
    if budget is not None:
        _check_seconds("budget", budget, finite=True)
    if search:
        seed = secrets.randbelow(10**6) if seed is None else as_count(seed, "the seed")
    max_skipped = None if max_skipped is None else as_count(max_skipped, "max_skipped")
    protocol_name = one_of("protocol", protocol, tuple(PROTOCOLS))
    level, tolerance = as_probability(alpha, "alpha"), as_probability(rtol, "rtol", "1e-9")
    run = Examination(None if exact else tolerance, known_ids(known_failures), doubles)
    progress, stderr, exit_status = progress or ignore_progress, "", 0
    suites, files = one_or_more(suite), one_or_more(vectors)
    plain = not (suites or files or search)
    uncounted_skips: tuple[str, ...] = ()
    not_in_answers: set[Design] = set()
    if answers is not None:
        chosen = None if plain else chosen_cases(suites, files)
        paths = one_or_more(answers)
        replied, run.notes = stored_replies(
            paths, pvalue_column, chosen, as_limits(work_limit), progress
        )
        for each in replied:
            run.add(*each)
        if plain:  # so that the verdict says how little may have been tried
            not_in_answers = {case.design for case, _ in chosen_cases(["default"], []).values()}
    else:
        if ORDINARY not in suites and (plain or "all" in suites):
            uncounted_skips = (ORDINARY,)  # nobody named it, and it goes past brute force
        if plain:
            suites = ["default", *TIMED_SUITES]
        elif "all" in suites:
            suites += TIMED_SUITES
        cases = list(chosen_cases(suites, files).values())
        timed = {
            name: [case for case, source in cases if source == name]
            for name in TIMED_SUITES
            if name in suites
        }
        fixed = [(case, source) for case, source in cases if source not in timed]
        stages = iter(in_stages(progress, [bool(fixed), search].count(True) + len(timed)))
        with closing(as_implementation(implementation, protocol_name, timeout)) as asked:
            if fixed:
                run.ask_all(asked, fixed, next(stages), more=bool(timed) or search)
            for name, rising in timed.items():
                run.ask_timed(asked, name, rising, budget, next(stages))
            if seed is not None:
                run.search(asked, seed, budget, next(stages))
            run.ask_again(asked)
        run.notes = asked.notes + run.notes
        stderr, exit_status = asked.stderr, asked.exit_status
    verdicts, set_aside = run.diagnosed()
    if plain and answers is None and not any(verdict.failed for verdict in verdicts):
        run.notes.append(_ONLY_DEFAULT)
    return Verification(
        verdicts=verdicts,
        rtol=run.rtol,
        alpha=level,
        notes=tuple(run.notes),
        stderr=stderr,
        seed=seed,
        max_skipped=max_skipped,
        set_aside=set_aside,
        unasked=(*run.unasked, *not_in_answers),
        left_out=len(run.unasked),
        uncounted_skips=uncounted_skips,
        exit_status=exit_status,
    )


def assert_conforms(
    implementation: ImplementationLike | None = None, **options: Any
) -> Verification:
    """`verify` for a test suite: raise `AssertionError`, with the report, unless it is `ok`.

    Parameters
    ----------
    implementation, **options
        As in `verify`.

    Returns
    -------
    Verification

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


def _check_seconds(name: str, seconds: Any, finite: bool = False) -> None:
    positive = isinstance(seconds, Real) and not isinstance(seconds, bool) and float(seconds) > 0
    if not positive or (finite and math.isinf(seconds)):
        raise InputError(f"the {name} must be a positive number of seconds, not {seconds!r}")


def one_or_more(given: Any) -> list[Any]:
    """An argument that may be None, one value or a list, as a list."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Vectors):
        if not (listed := list(given)):
            raise InputError("name at least one suite or file")
        return listed
    return [] if given is None else [given]


def chosen_cases(suites: list[str], vectors: list[Vectors | FilePath]) -> ChosenCases:
    """Each case once, by id, with the name of the first suite that has it."""
    named = list(load_suites(suites).items()) if suites else []
    for source in vectors:
        if isinstance(source, Vectors):
            named.append((source.name, source.cases))
        else:
            cases = read_vectors(source)
            named.append((Path(source).name, cases))
    chosen: ChosenCases = {}
    for name, cases in named:
        for case in cases:
            chosen.setdefault(case.id, (case, name))
    return chosen


def as_implementation(implementation: Any, protocol: str, timeout: float) -> Implementation:
    """A function or the words of a command, ready to be asked."""
    if callable(implementation):
        return FunctionImplementation(implementation, timeout)
    listed = isinstance(implementation, list | tuple) and len(implementation) > 0
    if not listed or not all(isinstance(word, str | os.PathLike) for word in implementation):
        raise InputError(
            "an implementation is a function of a table and an alternative, or a list of the "
            'words of a command, such as ["python", "adapter.py"]'
        )
    return CommandImplementation(list(map(os.fspath, implementation)), PROTOCOLS[protocol], timeout)


def known_ids(known: FilePath | Iterable[str]) -> set[str]:
    """The ids in a file of known failures, or in a collection."""
    if isinstance(known, str | os.PathLike):
        lines = (line.partition("#")[0].strip() for line in read_text(known).splitlines())
        return set(filter(None, lines))
    if not isinstance(known, Iterable):
        raise InputError("known_failures must be a file or a collection of ids")
    return set(known)
