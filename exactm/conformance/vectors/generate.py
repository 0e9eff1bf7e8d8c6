"""`vectors`: cases from a suite, a design, a random sample or the user's own tables."""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from gmpy2 import mpq

from exactm.conformance.catalogue import SETS, SUITES
from exactm.conformance.vectors import layout
from exactm.conformance.vectors.cases import Case, case_id
from exactm.conformance.vectors.flags import flags_of
from exactm.conformance.vectors.landscape import column_between
from exactm.conformance.vectors.records import naming
from exactm.conformance.vectors.shipped import load_suites
from exactm.engines.choice import plan
from exactm.errors import InputError
from exactm.inference.distribution import cost as listing_cost
from exactm.inference.distribution import distribution
from exactm.limits import (
    MEMORY_LIMIT,
    WORK_LIMIT,
    Cost,
    Progress,
    capped_exp,
    ignore_progress,
    refuse_past_limits,
)
from exactm.model.walks import count_tables
from exactm.reading.intake import as_table
from exactm.reading.options import TableLike
from exactm.tables.counts import as_count
from exactm.tables.design import Alternative, Design, as_design
from exactm.tables.table import Counts, columns

_CASE_COST = Cost(4e-4, 3e-6)  # to flag, round and write a small case


@dataclass(frozen=True, repr=False)
class Vectors:
    """Test vectors. Iterate over them, or write them out with `to_json` or `to_csv`."""

    name: str
    description: str
    cases: tuple[Case, ...]

    def to_json(self) -> str:
        """What `exactm vectors` writes."""
        return layout.as_json(self.name, self.description, self.cases)

    def to_csv(self) -> str:
        """What `exactm vectors --format csv` writes."""
        return layout.as_csv(self.cases)

    def __iter__(self) -> Iterator[Case]:
        return iter(self.cases)

    def __len__(self) -> int:
        return len(self.cases)

    def __repr__(self) -> str:
        return f"<Vectors {self.name}, {len(self):,} in all: {self.description}>"


def vectors(
    suite: str | Iterable[str] | None = None,
    *,
    sizes: Iterable[int] | None = None,
    outcomes: int = 2,
    alternative: Alternative = "two-sided",
    sample: int | None = None,
    seed: int = 0,
    tables: Iterable[TableLike] | None = None,
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress | None = None,
) -> Vectors:
    """Test vectors: tables with their exact probabilities, p-values and ties.

    Parameters
    ----------
    suite : str or sequence of str
        Shipped suites: basic, exhaustive, ties, edge, near-ties, invalid, underflow, large; or
        the sets default and all. Without any other source of tables, the default set.
    sizes : sequence of int
        Every table with these group sizes.
    sample, seed : int
        This many distinct random tables, of `sizes` or else of small random designs.
    tables : iterable of tables
        Your own tables, with the groups in columns.
    outcomes, alternative, work_limit, memory_limit, progress
        As in `distribution`. The limits apply to all the tables together.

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
    if (suite is not None) + designed + (tables is not None) > 1:
        raise InputError("give one source of vectors: suites, or sizes and a sample, or tables")
    if outcomes != 2 and not designed:
        raise InputError("outcomes applies only with sizes or a sample")
    if seed != 0 and sample is None:
        raise InputError("a seed applies only with a sample")
    job = work_limit, memory_limit, progress or ignore_progress
    if tables is not None:
        if not isinstance(tables, Iterable):
            raise InputError("tables must be a list of tables, such as [[[2, 6], [7, 2]]]")
        inputs = [(_counts(table, i, alternative), alternative) for i, table in enumerate(tables)]
        if not inputs:
            raise InputError("there are no tables")
        return Vectors("tables", "Tables that a user chose.", solve(inputs, *job))
    if not designed:
        if alternative != "two-sided":
            raise InputError("a suite fixes the alternative of each of its cases")
        return _from_suites("default" if suite is None else suite)
    design = as_design((1, 1) if sizes is None else sizes, outcomes, alternative)
    groups = "random sizes" if sizes is None else ", ".join(map(str, design.sizes))
    where = f"with {design.outcomes} outcomes and groups of {groups}; {alternative}."
    if sample is None:
        return Vectors("design", f"Every table {where}", _whole_design(design, *job))
    sample, seed = as_count(sample, "the size of the sample"), as_count(seed, "the seed")
    cells = design.outcomes * len(design.sizes)
    refuse_past_limits(f"drawing {sample:,} tables", _cost(sample, cells), *job[:2])
    drawn = _draw(design, sizes is None, sample, random.Random(seed))
    cases = solve([(table, alternative) for table in drawn], *job)
    return Vectors("sample", f"Random tables (seed {seed}) {where}", cases)


def solve(
    inputs: Iterable[tuple[Counts, str]],
    work_limit: float = WORK_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    progress: Progress = ignore_progress,
) -> tuple[Case, ...]:
    """A case for each distinct pair of a checked table and an alternative that fits it."""
    plans, seconds = {}, 0.0
    for given in dict.fromkeys(inputs):
        plans[given] = chosen = plan(*given)
        seconds += chosen.cost.seconds + _CASE_COST.seconds
        job = f"solving the tables up to number {len(plans):,}"
        refuse_past_limits(job, Cost(seconds, chosen.cost.gigabytes), work_limit, memory_limit)
    cases: list[Case] = []
    for given, chosen in plans.items():
        tail = chosen.run(lambda share: progress((len(cases) + share) / len(plans)))
        cases.append(_case(*given, *tail))
        progress(len(cases) / len(plans))
    return tuple(cases)


def _case(table: Counts, alternative: str, probability: mpq, pvalue: mpq, ties: int) -> Case:
    case = Case(
        id=case_id(table, alternative),
        table=table,
        alternative=alternative,
        probability=probability,
        pvalue=pvalue,
        ties=int(ties),
    )
    return replace(case, flags=flags_of(case))


def _counts(table: TableLike, index: int, alternative: str) -> Counts:
    with naming(f"table {index + 1}"):
        checked = as_table(table)
        checked.design(alternative)
    return checked.counts


def _from_suites(suite: str | Iterable[str]) -> Vectors:
    names = list(suite) if isinstance(suite, Iterable) and not isinstance(suite, str) else [suite]
    cases = {case.id: case for cases in load_suites(names).values() for case in cases}
    description = " ".join((SUITES | SETS)[name] for name in names)
    return Vectors("+".join(names), description, tuple(cases.values()))


def _cost(cases: float, cells: int, bits: float = 0) -> Cost:
    scale = cases * (1 + cells / 20 + bits / 500)
    return Cost(scale * _CASE_COST.seconds, scale * _CASE_COST.gigabytes)


def _whole_design(
    design: Design, work_limit: float, memory_limit: float, progress: Progress
) -> tuple[Case, ...]:
    each = _cost(capped_exp(design.log_tables), design.outcomes * len(design.sizes), design.bits)
    cost = Cost(*map(sum, zip(each, listing_cost(design), strict=True)))
    advice = "Or take a sample with --sample N (sample= in Python)."
    refuse_past_limits(f"writing all of {design}", cost, work_limit, memory_limit, advice)
    entries = distribution(
        design.sizes,
        design.outcomes,
        design.alternative,
        work_limit=work_limit,
        memory_limit=memory_limit,
    )
    cases = []
    for e in entries:
        cases.append(_case(e.table, design.alternative, e.probability, e.pvalue, e.ties))
        progress(len(cases) / len(entries))
    return tuple(cases)


def _draw(design: Design, any_sizes: bool, sample: int, source: random.Random) -> list[Counts]:
    """Distinct tables. Within a design each is equally likely, so the far tail is well covered."""
    if sample == 0:
        raise InputError("a sample needs at least one table")
    if not any_sizes and design.log_tables < 40 and sample > count_tables(design):
        raise InputError(f"a sample of {sample:,} is more than there is in {design}")

    def below(limit: int) -> int:
        # Python promises the same stream in every version for random() alone.
        return int(source.random() * 2**53) * limit >> 53

    def column(size: int) -> tuple[int, ...]:
        bars: set[int] = set()
        while len(bars) < design.outcomes - 1:
            bars.add(below(size + design.outcomes - 1))
        return column_between(tuple(sorted(bars)), size)

    def random_sizes() -> Sequence[int]:
        groups = 2 + below(2) * (design.alternative == "two-sided")
        largest = max(3, 80 // (groups * (design.outcomes - 1) ** 2))
        return [1 + below(largest) for _ in range(groups)]

    drawn: dict[Counts, None] = {}
    for _ in range(100 * sample):
        drawn[columns(tuple(map(column, random_sizes() if any_sizes else design.sizes)))] = None
        if len(drawn) == sample:
            return list(drawn)
    raise InputError(f"found only {len(drawn):,} distinct tables; give larger sizes")
