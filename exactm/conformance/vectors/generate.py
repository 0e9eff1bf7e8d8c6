"""`vectors`: cases from a suite, a design, a random sample or the user's own tables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, Unpack

from exactm.conformance.catalogue import SETS, SUITES
from exactm.conformance.vectors import layout
from exactm.conformance.vectors.cases import Case, CaseInput
from exactm.conformance.vectors.records import naming
from exactm.conformance.vectors.sampling import SeededDraws
from exactm.conformance.vectors.solving import solve, whole_designs
from exactm.conformance.vectors.stored import load_suites
from exactm.errors import InputError
from exactm.model.walks import count_tables
from exactm.planning import vector_costs
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT, Limits, as_limits
from exactm.planning.rough import describe, log_tables
from exactm.progress import Progress, ignore_progress
from exactm.reading.intake import as_table
from exactm.reading.options import Groups, Reading, TableLike
from exactm.tables.counts import as_count
from exactm.tables.design import ALTERNATIVES, Alternative, Design, as_design


@dataclass(frozen=True, repr=False)
class Vectors:
    """Test vectors. Iterate over them, or write them out with `to_json` or `to_csv`."""

    name: str
    description: str
    cases: tuple[Case, ...]

    def to_json(self, inputs_only: bool = False) -> str:
        """What `exactm vectors` writes. `inputs_only` leaves out the answers."""
        if inputs_only:
            return layout.inputs_as_json(self.cases)
        return layout.as_json(self.name, self.description, self.cases)

    def to_csv(self, inputs_only: bool = False) -> str:
        """What `exactm vectors --format csv` writes."""
        return layout.as_csv(self.cases, inputs_only)

    def __iter__(self) -> Iterator[Case]:
        return iter(self.cases)

    def __len__(self) -> int:
        return len(self.cases)

    def __repr__(self) -> str:
        return f"<Vectors {self.name}, {len(self):,} in all: {self.description}>"


def vectors(
    suite: str | Iterable[str] | None = None,
    *,
    sizes: Iterable[int] | Iterable[Iterable[int]] | None = None,
    outcomes: int | Iterable[int] | None = None,
    alternative: Alternative | Iterable[Alternative] | None = None,
    sample: int | None = None,
    seed: int = 0,
    wide: bool = False,
    tables: Iterable[TableLike] | None = None,
    groups: Groups | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Vectors:
    """Test vectors: tables with their exact probabilities, p-values and ties.

    Parameters
    ----------
    suite : str or sequence of str
        Shipped suites: basic, exhaustive, ties, edge, near-ties, invalid, underflow, large, reach;
        or the sets default and all. Without any other source of tables, the default set.
    sizes : sequence of int
        Every table with these group sizes.
    outcomes, alternative
        As in `distribution`: by default 2 and two-sided. These and `sizes` may each be a list,
        for the designs of every combination.
    sample, seed : int
        This many distinct random tables, of `sizes` or else of small random designs.
    wide : bool
        Draw the sample from designs of up to 16 groups or outcomes and 65,000 trials, and with
        any alternative unless one is given.
    tables : iterable of tables
        Your own tables.
    groups, work_limit, memory_limit, progress, **reading
        As in `m_test`. The limits apply to all the tables together.

    Returns
    -------
    Vectors
        With `cases`, `to_json()` and `to_csv()`.

    Notes
    -----
    The same arguments give the same bytes on every machine.

    Examples
    --------
    >>> for case in vectors(sizes=(1, 1)):
    ...     print(case.table, case.pvalue, case.flags)
    ((0, 0), (1, 1)) 1 ('tied', 'unseen-outcome', 'p-is-one')
    ((0, 1), (1, 0)) 1/3 ('tied',)
    ((1, 0), (0, 1)) 1/3 ('tied',)
    ((1, 1), (0, 0)) 1 ('tied', 'unseen-outcome', 'p-is-one')
    """
    designed = sizes is not None or sample is not None
    if [suite is not None, designed, tables is not None].count(True) > 1:
        raise InputError("give one source of vectors: suites, or sizes and a sample, or tables")
    sides = _each(ALTERNATIVES if wide and alternative is None else alternative, "two-sided")
    rows = _each(outcomes, 2)
    if rows != [2] and not designed:
        raise InputError("outcomes applies only with sizes or a sample")
    if seed != 0 and sample is None:
        raise InputError("a seed applies only with a sample")
    if wide and (sample is None or sizes is not None):
        raise InputError("wide applies only to a sample with no sizes")
    if (groups or reading) and tables is None:
        raise InputError(f"{next(iter(reading), 'groups')} applies only with tables")
    limits, progress = as_limits(work_limit, memory_limit), progress or ignore_progress
    if tables is not None:
        cases = solve(_own_inputs(tables, sides, groups, reading), limits, progress)
        return Vectors("tables", "Tables that a user chose.", cases)
    if not designed:
        if sides != ["two-sided"]:
            raise InputError("a suite fixes the alternative of each of its cases")
        return _from_suites("default" if suite is None else suite)
    if wide and alternative is None and rows != [2]:
        sides = ["two-sided"]
    combinations = product(_each_sizes((1, 1) if sizes is None else sizes), rows, sides)
    designs = list(dict.fromkeys(as_design(*each) for each in combinations))
    any_outcomes = wide and outcomes is None
    where = " Also ".join(_describe(each, sizes is None, wide, any_outcomes) for each in designs)
    if sample is None:
        return Vectors("design", f"Every table {where}", whole_designs(designs, limits, progress))
    sample, seed = as_count(sample, "the size of the sample"), as_count(seed, "the seed")
    _check_sample(sample, designs, sizes is not None, limits)
    draws = SeededDraws(seed)

    def next_design() -> Design:
        like = draws.one_of(designs) if len(designs) > 1 else designs[0]
        if wide:
            return draws.wide_design(like, any_outcomes)
        return draws.small_design(like) if sizes is None else like

    cases = solve(draws.distinct(sample, next_design), limits, progress)
    return Vectors("sample", f"Random tables (seed {seed}) {where}", cases)


def _each(given: Any, default: Any) -> list[Any]:
    """An argument that may be one value or several, as a list."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [default if given is None else given]
    return list(given) or [default]


def _each_sizes(sizes: Any) -> list[Any]:
    nested = isinstance(sizes, list | tuple) and sizes and isinstance(sizes[0], Iterable)
    return list(sizes) if nested else [sizes]


def _describe(design: Design, any_sizes: bool, wide: bool, any_outcomes: bool) -> str:
    outcomes = "2 to 16" if any_outcomes and design.alternative == "two-sided" else design.outcomes
    if wide:
        sizes = "widely random sizes"
    elif any_sizes:
        sizes = "random sizes"
    else:
        sizes = ", ".join(map(str, design.sizes))
    return f"with {outcomes} outcomes and groups of {sizes}; {design.alternative}."


def _check_sample(sample: int, designs: list[Design], sized: bool, limits: Limits) -> None:
    cost = max(vector_costs.holding(sample, design) for design in designs)
    limits.enforce(f"drawing {sample:,} tables", cost)
    if sample == 0:
        raise InputError("a sample needs at least one table")
    countable = sized and all(log_tables(design) < 40 for design in designs)
    if countable and sample > sum(map(count_tables, designs)):
        named = " and ".join(map(describe, designs))
        raise InputError(f"a sample of {sample:,} is more than there is in {named}")


def _own_inputs(
    tables: Any, sides: list[str], groups: Groups | None, reading: Reading
) -> list[CaseInput]:
    if not isinstance(tables, Iterable):
        raise InputError("tables must be a list of tables, such as [[[2, 6], [7, 2]]]")
    inputs: list[CaseInput] = []
    for number, source in enumerate(tables, start=1):
        with naming(f"table {number}"):
            table = as_table(source, groups, **reading)
            inputs += [(table.counts, table.design(side).alternative) for side in sides]
    if not inputs:
        raise InputError("there are no tables")
    return inputs


def _from_suites(suite: str | Iterable[str]) -> Vectors:
    names = list(suite) if isinstance(suite, Iterable) and not isinstance(suite, str) else [suite]
    cases = {case.id: case for cases in load_suites(names).values() for case in cases}
    description = " ".join((SUITES | SETS)[name] for name in names)
    return Vectors("+".join(names), description, tuple(cases.values()))
