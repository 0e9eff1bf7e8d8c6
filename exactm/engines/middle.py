"""Two-sided d×m: meet in the middle, in integers alone.

A table's weight is W = a·b·link (see `splits`). For each pair of margins, W > observed means that
a·b is above an integer cutoff, and sorted lists find all such pairs by bisection. The tail is
what those heavier tables leave. Each streamed margin is a sum of its own, so the work divides
into parts that may run anywhere and in any order.
"""

from collections import defaultdict
from typing import NamedTuple

from gmpy2 import mpq

from exactm.engines.halves import Half, Margin, mass_above, pack, pairs_at
from exactm.engines.parallel import Workers, run_parts
from exactm.engines.splits import ByColumns, ByRows, Split
from exactm.engines.tail import Tail
from exactm.errors import WorkerError
from exactm.limits import Progress, ignore_progress
from exactm.model import lattice
from exactm.tables.design import Design
from exactm.tables.table import Counts, column_sums
from exactm.version import __version__


class Job(NamedTuple):
    """All that a worker needs to know."""

    design: Design
    cut: int | None
    """How many columns are stored, or None to split by rows."""
    observed: int
    version: str


def two_sided(
    table: Counts,
    cut: int | None,
    progress: Progress = ignore_progress,
    workers: Workers = 1,
    parts: int = 1,
) -> Tail:
    """The tail of a table with no empty group. A split by rows needs four outcomes or more."""
    design = Design(tuple(sorted(column_sums(table))), len(table))
    job = Job(design, cut, int(lattice.paths(table)), __version__)
    sums = run_parts(_Join, job, parts, workers, progress)
    heavier, ties = map(sum, zip(*sums, strict=True))
    denominator = lattice.two_sided_denominator(design.sizes, design.outcomes)
    return Tail(mpq(job.observed, denominator), 1 - mpq(heavier, denominator), ties)


class _Join:
    """The halves of one job, built once in each process that takes a part of it."""

    def __init__(self, job: Job) -> None:
        design, cut, observed, version = job
        if version != __version__:  # it might divide the work otherwise
            raise WorkerError(f"a worker runs exactm {__version__}, and the job needs {version}")
        self.split: Split = ByRows(design) if cut is None else ByColumns(design, cut)
        self.margins = [(margin, len(same)) for margin, same in self.split.margins.items()]
        self.cutoffs = _Cutoffs(self.split, observed)

    def __call__(self, part: int, parts: int) -> tuple[int, int]:
        """The weight of the tables heavier than the observed one, and the number that tie."""
        split, cutoffs, count = self.split, self.cutoffs, len(self.margins)
        masses: dict[Margin, int] = defaultdict(int)
        ties = 0
        for margin, symmetric in self.margins[count * part // parts : count * (part + 1) // parts]:
            packed = pack(margin, split.base)
            partners = split.partners(margin)
            if not partners:
                continue
            # A streamed weight below a stored half's reach gets to the cutoff with none of it.
            # One above (reach + 1)·spread passes it with all, so only the sum of those matters.
            reaches = [cutoffs[packed + other] // half.weights[-1] for other, half, _ in partners]
            tally = split.streamed(margin, (min(reaches), (max(reaches) + 1) * split.spread))
            if not tally:
                continue
            streamed = Half(tally)
            heaviest = streamed.weights[-1]
            for (other, stored, orders), reach in zip(partners, reaches, strict=True):
                if heaviest >= reach:
                    joint, copies = packed + other, symmetric * orders
                    masses[joint] += copies * mass_above(stored, streamed, cutoffs[joint])
                    if joint in cutoffs.attainable:
                        ties += copies * pairs_at(stored, streamed, cutoffs[joint])
        links = cutoffs.links
        heavier = sum(mass * links[joint][0] // links[joint][1] for joint, mass in masses.items())
        return int(heavier), ties


class _Cutoffs(dict[Margin, int]):
    """For each joint margin, the largest a·b with W <= observed."""

    def __init__(self, split: Split, observed: int) -> None:
        self.split, self.observed = split, split.integer(observed)
        self.links: dict[Margin, lattice.Ratio] = {}
        self.attainable: set[Margin] = set()  # where a·b = cutoff gives W = observed exactly

    def __missing__(self, joint: Margin) -> int:
        top, bottom = self.links[joint] = self.split.link(joint)
        self[joint], rest = divmod(self.observed * bottom, top)
        if not rest:
            self.attainable.add(joint)
        return self[joint]
