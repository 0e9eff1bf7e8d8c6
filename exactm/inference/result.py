"""What `m_test` returns, and how it reads in a terminal and in Jupyter."""

from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq

from exactm.inference.hypotheses import EXCLUDES_EQUALITY, null_in_words, orientation_in_words
from exactm.tables.design import Alternative
from exactm.tables.table import Counts, Table
from exactm.writing.escape import for_html, for_terminal
from exactm.writing.grid import html_grid, text_grid
from exactm.writing.rationals import (
    SHOWN_DIGITS,
    abridged_fraction,
    abridged_integer,
    fraction_text,
    readable,
    scientific,
)


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """An exact m-test.

    Attributes
    ----------
    pvalue : mpq
        The total probability of the tables that are no more probable than the observed one.
    statistic : mpq
        The observed table's probability under the null.
    ties : int
        How many tables have exactly that probability, the observed one included.
    alternative : str
    engine : str
        The algorithm that summed the tail, in words.
    labelled : Table
        The table as it was understood, with its labels and notes.
    """

    pvalue: mpq
    statistic: mpq
    ties: int
    alternative: Alternative
    engine: str
    labelled: Table

    @property
    def table(self) -> Counts:
        """The counts, with the groups in columns."""
        return self.labelled.counts

    def decimal(self, digits: int = SHOWN_DIGITS) -> str:
        """The p-value correctly rounded to `digits` significant digits, at any magnitude."""
        return scientific(self.pvalue, digits)

    def fraction(self) -> str:
        """The p-value as `numerator/denominator` in lowest terms, at any length."""
        return fraction_text(self.pvalue)

    def to_dict(self, digits: int = SHOWN_DIGITS) -> dict[str, Any]:
        """What `exactm test --json` prints."""
        return {
            "table": [list(row) for row in self.table],
            "outcomes": list(self.labelled.outcome_names),
            "groups": list(self.labelled.group_names),
            "alternative": self.alternative,
            "null": null_in_words(self.labelled, self.alternative),
            "probability": fraction_text(self.statistic),
            "pvalue": self.fraction(),
            "decimal": self.decimal(digits),
            "ties": self.ties,
            "engine": self.engine,
            "notes": list(self.labelled.notes),
        }

    def report(self, digits: int = SHOWN_DIGITS, *, full: bool = False) -> str:
        """The result as text. Long fractions are abridged unless `full` is set."""
        figures = [f"{name:<13}{value}" for name, value in self._figures(digits, full)]
        remarks = map(for_terminal, self._remarks())
        parts = self._title(), text_grid(self.labelled.grid()), *map("\n".join, (remarks, figures))
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return "\n".join([self.report(), *map(for_terminal, self._notes())])

    def _repr_html_(self) -> str:
        remarks = "<br>".join(map(for_html, self._remarks() + self._notes()))
        figures = "<br>".join(f"<b>{name}</b> {value}" for name, value in self._figures())
        table = html_grid(self.labelled.grid())
        return f"<div><p><b>{self._title()}</b></p>{table}<p>{remarks}</p><p>{figures}</p></div>"

    def _title(self) -> str:
        sides = (
            "two-sided" if self.alternative == "two-sided" else f"one-sided ({self.alternative})"
        )
        return f"Exact m-test, {sides}"

    def _remarks(self) -> list[str]:
        return [
            orientation_in_words(self.labelled),
            f"Null hypothesis: {null_in_words(self.labelled, self.alternative)}.",
            *([] if self.alternative == "two-sided" else [EXCLUDES_EQUALITY]),
        ]

    def _notes(self) -> list[str]:
        return [f"Note: {note}." for note in self.labelled.notes]

    def _figures(self, digits: int = SHOWN_DIGITS, full: bool = False) -> list[tuple[str, str]]:
        fraction = fraction_text if full else abridged_fraction
        return [
            ("p-value", f"{readable(self.pvalue, digits)}  (exactly {fraction(self.pvalue)})"),
            (
                "probability",
                f"{readable(self.statistic, digits)}  (exactly {fraction(self.statistic)})",
            ),
            ("ties", f"{abridged_integer(self.ties)}  (tables this probable, this one included)"),
        ]
