"""The notes and the doubts that one reading gathers."""

from collections.abc import Iterable

from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.reading.grid import Grid, spelling
from exactm.reading.options import Options

GROUPS_ADVICE = "If the rows are the groups, give --groups rows; if not, --groups columns"
_MOST_LISTED = 12


class Remarks:
    """What each step of a reading may consult, and what it has to tell the user."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.grid = Grid(())
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.captions: list[str] = []
        """The text above and below the table."""
        self.ignored: set[str] = set()
        """Those of `options.ignore` that have been found."""

    def note(self, text: str) -> None:
        """Something was left out or assumed, on good grounds."""
        self.notes.append(text)

    def doubt(self, finding: str, taken: str, otherwise: str, grave: bool = False) -> None:
        """Name the reading `taken`; `otherwise` gives the other, and the option that settles it.

        A `grave` doubt stops the reading of a file. An object was given its shape on purpose, so
        there it stays a warning.
        """
        if grave and not self.grid.in_memory:
            raise InputError(f"{finding}. {otherwise}")
        self.doubts.append(f"{finding}; {taken}. {otherwise}")

    def ignores(self, *names: str | None) -> bool:
        """Whether the user asked to leave out the row or column that has these names."""
        found = {wanted for wanted in self.options.ignore if answers_to(wanted, names)}
        self.ignored |= found
        return bool(found)


def answers_to(wanted: str, names: Iterable[str | None]) -> bool:
    """Whether `wanted` is one of the names, or one level of one."""
    spelt = [spelling(name) for name in names if name is not None]
    return any(spelling(wanted) in (name, *name.split(" / ")) for name in spelt)


def listed(labels: Iterable[str], most: int = _MOST_LISTED) -> str:
    """Labels for a message.

    >>> listed("abc", most=2)
    "'a', 'b' and 1 more"
    """
    labels = list(labels)
    more = f" and {len(labels) - most:,} more" * (len(labels) > most)
    return ", ".join(map(quoted, labels[:most])) + more
