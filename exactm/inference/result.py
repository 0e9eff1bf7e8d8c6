"""What `m_test` returns, and how it reads in a terminal and in Jupyter."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq, mpz

from exactm.inference.cautions import cautions
from exactm.inference.wording import null_in_words, table_blocks, table_record
from exactm.tables.design import Alternative
from exactm.tables.table import Counts, Table
from exactm.writing.rationals import (
    SHOWN_DIGITS,
    abridged_integer,
    common_log,
    fraction_text,
    scientific,
)
from exactm.writing.report import Block, Report, as_text, exact_figure

if TYPE_CHECKING:
    from fractions import Fraction


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Report):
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

    @property
    def log10(self) -> float:
        """The double nearest to the p-value's logarithm to base 10. It never underflows."""
        return common_log(self.pvalue)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Sentences on how this p-value, though correct, may mislead. Usually there are none."""
        return cautions(self.labelled, self.alternative, self.pvalue)

    def as_fraction(self) -> "Fraction":
        """The p-value as a `fractions.Fraction` of plain integers."""
        from fractions import Fraction

        return Fraction(int(self.pvalue.numerator), int(self.pvalue.denominator))

    def decimal(self, digits: int = SHOWN_DIGITS) -> str:
        """The p-value correctly rounded to `digits` significant digits, at any magnitude."""
        return scientific(self.pvalue, digits)

    def fraction(self) -> str:
        """The p-value as `numerator/denominator` in lowest terms, at any length."""
        return fraction_text(self.pvalue)

    def to_dict(self, digits: int = SHOWN_DIGITS) -> dict[str, Any]:
        """What `exactm test --json` prints."""
        return {
            **table_record(self.labelled),
            "alternative": self.alternative,
            "null": null_in_words(self.labelled, self.alternative),
            "probability": fraction_text(self.statistic),
            "pvalue": self.fraction(),
            "decimal": self.decimal(digits),
            "ties": self.ties,
            "engine": self.engine,
            "cautions": list(self.cautions),
        }

    def report(self, digits: int = SHOWN_DIGITS, *, full: bool = False) -> str:
        """The result as text. Long fractions are abridged unless `full` is set."""
        return as_text(self._blocks(digits, full))

    def _blocks(self, digits: int = SHOWN_DIGITS, full: bool = False) -> list[Block]:
        ties = mpz(self.ties) if full else abridged_integer(self.ties)
        figures = {
            "p-value": exact_figure(self.pvalue, digits, full),
            "probability": exact_figure(self.statistic, digits, full),
            "ties": f"{ties}  (tables this probable, this one included)",
        }
        sides = "" if self.alternative == "two-sided" else "one-sided, "
        title = f"Exact m-test, {sides}{self.alternative}"
        told = [f"Caution: {caution}" for caution in self.cautions]
        return [title, *table_blocks(self.labelled, self.alternative), figures, *told]
