"""A cell for each pair of labels, as rows for subjects and the long form give them."""

import re
from collections import Counter
from collections.abc import Sequence

from exactm.errors import TooLargeError
from exactm.quoting import quoted
from exactm.reading.counts.labelled_cells import Crossed, lines
from exactm.reading.grid import (
    Cell,
    cell_of,
    spelling,
)
from exactm.reading.messages import Remarks, listed
from exactm.tables.counts import MAX_CELLS

_RARE, _MOST_COMPARED, _FEW_SUBJECTS = 2, 50, 10
_DEBRIS = r"[\t\n]|</?\w+>|&\w+;"  # what pasting leaves around a label


class Tally:
    """The categories of a column come first, whether or not they occur."""

    def __init__(self, names: Sequence[str], remarks: Remarks) -> None:
        self.names, self.remarks = names, remarks
        self.cells: dict[tuple[str, str], Cell] = {}
        self.levels: list[dict[str, str]] = [{}, {}]
        for axis in (0, 1):
            for level in remarks.grid.levels.get(names[axis], ()):
                self._key(axis, cell_of(level).text)

    def pair(self, outcome: str, group: str) -> tuple[str, str]:
        """The key of the cell for these labels."""
        return self._key(0, outcome), self._key(1, group)

    def sort(self) -> None:
        """Order the labels as R and pandas do, so that the order of subjects does not matter."""
        for axis, levels in enumerate(self.levels):
            if self.names[axis] not in self.remarks.grid.levels:
                numeric = all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", key) for key in levels)
                keys = sorted(levels, key=float) if numeric else sorted(levels)
                self.levels[axis] = {key: levels[key] for key in keys}

    def crossed(self) -> Crossed:
        """The table, with 0 for each pair that never came."""
        outcomes, groups = self.levels
        for name, levels in zip(self.names, self.levels, strict=False):
            self._doubt_spellings(name, list(levels.values()))
        cells = [[self.cells.get((i, j), cell_of(0)) for j in groups] for i in outcomes]
        rows, columns = lines("row", [*outcomes.values()]), lines("column", [*groups.values()])
        return Crossed(rows, columns, cells, (self.names[0], self.names[1]))

    def doubt_slips(self, totals: Counter[tuple[str, str]]) -> None:
        """A label that hardly anyone has, and that is nearly a common one, may be mistyped."""
        from difflib import get_close_matches

        for axis in (0, 1):
            subjects: Counter[str] = Counter()
            for pair, total in totals.items():
                subjects[pair[axis]] += total
            common = [label for label, n in subjects.most_common(_MOST_COMPARED) if n > 2 * _RARE]
            for label in (label for label, n in subjects.items() if n <= _RARE):
                core = next(filter(None, re.split(_DEBRIS, label)), label)
                for other in get_close_matches(core, common, 1, cutoff=0.8):
                    if re.findall(r"[\d+-]", core) == re.findall(r"[\d+-]", other):
                        self._doubt_likeness(label, other)

    def doubt_second_header(self, totals: Counter[tuple[str, str]]) -> None:
        """Surveys put their questions under the header, where they look like one subject."""
        first, *rest = totals
        alone = totals[first] == 1 and all(i != first[0] and j != first[1] for i, j in rest)
        if alone and totals.total() > _FEW_SUBJECTS and not self.remarks.ignores(*first):
            self.remarks.doubt(
                f"the first row ({listed(first)}) has labels that no other has, as a header does",
                "it was counted as a subject",
                "If it is none, leave out both labels with --ignore",
            )

    def _doubt_likeness(self, label: str, other: str) -> None:
        if not self.remarks.ignores(label, other):
            self.remarks.doubt(
                f"the label {quoted(label)} is much like {quoted(other)}",
                "it was counted on its own",
                "If that is a slip, correct it, or leave it out with --ignore",
            )

    def _key(self, axis: int, label: str) -> str:
        self.levels[axis].setdefault(key := spelling(label), label)
        if len(self.levels[0]) * len(self.levels[1]) > MAX_CELLS:
            raise TooLargeError(
                f"a table may have {MAX_CELLS:,} cells, and the values of "
                f"{listed(self.names[:2])} make more"
            )
        return key

    def _doubt_spellings(self, name: str, labels: list[str]) -> None:
        seen = {f"{name.casefold()}": name} if name in labels and len(name) > 1 else {}
        for label in labels:
            # Genotypes such as AA and Aa differ in case alone.
            key = label if len(label) == 2 else re.sub(r"\s+|\.0+$", "", label.casefold())
            if key in seen:
                self._doubt_likeness(label, seen[key])
            seen[key] = label
