"""The cases of the shipped suites, and the default set among them."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cache

from exactm.conformance.catalogue import REACH, SUITE_FOLDER, SUITE_NAMES, SUITES
from exactm.conformance.vectors.cases import Case
from exactm.conformance.vectors.vector_file import read_vectors
from exactm.errors import InputError
from exactm.planning.rough import log_tables
from exactm.tables.design import one_of

_MOST_TABLES = 20_000
_MOST_TERMS = 500_000


def load_suites(names: str | Iterable[str]) -> dict[str, tuple[Case, ...]]:
    """The cases of the named suites and sets, by suite, with the hardest suites last."""
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    asked = {one_of("suite", name, SUITE_NAMES) for name in listed}
    if not asked:
        raise InputError("name at least one suite")
    chosen = {}
    for name in SUITES:
        # The two sets keep their cases from release to release.
        if name in asked or ("all" in asked and name != REACH):
            chosen[name] = _suite(name)
        elif "default" in asked and name not in ("invalid", "large", REACH):
            chosen[name] = _quick(_suite(name))
    return chosen


@cache
def _suite(name: str) -> tuple[Case, ...]:
    return read_vectors(SUITE_FOLDER / f"{name}.json")


def _quick(cases: tuple[Case, ...]) -> tuple[Case, ...]:
    """The cases for the default set, judged by the terms that the most naive program adds."""
    cheap = set()
    for design, asked in Counter(case.design for case in cases).items():
        tables = math.exp(log_tables(design))
        terms = 1 if design.alternative == "two-sided" else tables / 4
        if tables <= _MOST_TABLES and asked * tables * terms <= _MOST_TERMS:
            cheap.add(design)
    return tuple(c for c in cases if c.design in cheap and "very-near-tie" not in c.flags)
