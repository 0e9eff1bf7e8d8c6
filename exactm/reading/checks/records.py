"""The long form, and rows for subjects."""

import re
from collections.abc import Iterator

from exactm.quoting import quoted
from exactm.reading import vocabulary
from exactm.reading.cells import answers_to
from exactm.reading.counts.cross import FoundCells
from exactm.reading.counts.labelled_cells import TableLine
from exactm.reading.counts.pairs import UNLISTED
from exactm.reading.grid import MARK_THE_CELLS
from exactm.reading.layout.evidence import coded_columns, subjects_advice
from exactm.reading.layout.forms import LongLayout, SubjectLayout, WideLayout
from exactm.reading.messages import Doubt, advise, if_subjects, listed

_MOST_PAIRS = 6
_RARE, _MOST_COMPARED, _FEW_SUBJECTS = 2, 50, 10
_DEBRIS = r"[\t\n]|</?\w+>|&\w+;"  # what pasting leaves around a label


def rows_like_subjects(found: FoundCells) -> Iterator[Doubt]:
    """Two columns of a table hold only a few codes.

    >>> finding(rows_like_subjects, "y,g; 0,1; 1,1; 0,2; 1,2; 1,1; 0,2")
    columns 'y', 'g' hold only a few codes
    """
    if isinstance(found.layout, WideLayout) and (coded := coded_columns(found.layout.columns)):
        finding = f"columns {listed(coded, 4)} hold only a few codes"
        taken = "each row was read as the counts of one outcome"
        yield Doubt(finding, taken, subjects_advice(found.layout.columns))


def one_column_of_counts(found: FoundCells) -> Iterator[Doubt]:
    """One of three columns is named as the long form's counts are, but no label repeats.

    >>> finding(one_column_of_counts, "y,dose,Freq; no,10,41; yes,20,15")
    column 'Freq' may hold the only counts
    """
    if not isinstance(found.layout, WideLayout) or len(found.cells.columns) > 3:
        return
    is_settled = found.options.row_labels is not None or found.options.trials
    if len(found.layout.label_columns) + len(found.cells.columns) != 3 or is_settled:
        return
    for line in found.cells.columns:
        if vocabulary.names_counts(line.label, surely=True):
            named = {"outcome_column": ..., "group_column": ..., "count_column": line.text}
            finding = f"{line.name} may hold the only counts"
            taken = "the other numbers were read as counts too"
            yield Doubt(finding, taken, advise("If they are labels, give {}", named))


def empty_label(found: FoundCells) -> Iterator[Doubt]:
    """A label of the long form is empty, in a source that would have repeated it.

    >>> finding(empty_label, "y,g,n; no,a,8; no,b,11; yes,a,41; ,b,15")
    a label is empty
    """
    has_empty_labels = isinstance(found.layout, LongLayout) and found.layout.has_empty_labels
    if has_empty_labels and not found.grid.omits_repeats:
        named = {"outcome_column": ..., "group_column": ..., "count_column": ...}
        advice = advise("To leave out its row as missing, give {}", named)
        yield Doubt("a label is empty", "it was read as the one above it", advice)


def counts_named_otherwise(found: FoundCells) -> Iterator[Doubt]:
    """The long form's counts are named like percentages, or like another variable.

    >>> finding(counts_named_otherwise, "y,g,age; no,a,58; no,b,61; yes,a,41; yes,b,35")
    column 'age' may hold no counts
    """
    if not isinstance(found.layout, LongLayout):
        return
    name, taken = found.layout.counts.name or "", "it was read as counts"
    if vocabulary.hints_at_percentages(name):
        advice = advise("If it holds percentages, give the counts instead")
        yield Doubt(f"column {quoted(name)} looks like percentages", taken, advice)
    elif vocabulary.names_variable(name) and not vocabulary.names_counts(name):
        yield Doubt(f"column {quoted(name)} may hold no counts", taken, if_subjects())


def unlisted_pairs(found: FoundCells) -> Iterator[Doubt]:
    """The long form leaves out a pair.

    >>> finding(unlisted_pairs, "y,g,n; no,a,8; no,b,11; yes,a,41")
    no row gives the count of ('yes', 'b')
    """
    if not isinstance(found.layout, LongLayout) or found.options.missing_as_zero:
        return
    entries = found.cells.entries()
    pairs = [f"({listed([i.text, j.text])})" for i, j, cell in entries if cell is UNLISTED]
    if len(pairs) > _MOST_PAIRS:
        pairs[_MOST_PAIRS:] = [f"and {len(pairs) - _MOST_PAIRS:,} more"]
    if pairs:
        template = "If a label is mistyped, correct it; if 0 is right, give {}"
        advice = advise(template, {"missing_as_zero": True})
        yield Doubt(f"no row gives the count of {', '.join(pairs)}", "it was read as 0", advice)


def unused_count_column(found: FoundCells) -> Iterator[Doubt]:
    """A column that is named like counts stands beside rows that were counted as subjects.

    >>> finding(unused_count_column, "y,g,n; no,a,8; yes,b,11", by="y g")
    column 'n' may hold counts
    """
    if not isinstance(found.layout, SubjectLayout) or len(found.options.columns) != 2:
        return
    for name in found.layout.header:
        is_named_so = vocabulary.names_counts(name, surely=True) or name in ("n", "N")
        if is_named_so and not answers_to((*found.options.columns, *found.options.ignore), name):
            advice = advise(
                "If it does, give {}; if not, {}", {"count_column": name}, {"ignore": name}
            )
            taken = "each row was counted as one subject"
            yield Doubt(f"column {quoted(name)} may hold counts", taken, advice)


def first_words_as_row_numbers(found: FoundCells) -> Iterator[Doubt]:
    """Between single spaces, one word too many may be a row's number or half of a label.

    >>> finding(first_words_as_row_numbers, "id y g; 1 ill low dose; 2 well no drug", by="y g")
    each row has one word more than the header
    """
    if isinstance(found.layout, SubjectLayout) and found.grid.unsure_edges:
        advice = advise(f"If a label holds a space, {MARK_THE_CELLS}")
        taken = "the first was read as the number of the row"
        yield Doubt("each row has one word more than the header", taken, advice)


def hidden_subjects(found: FoundCells) -> Iterator[Doubt]:
    """A filter hides some rows of a workbook.

    >>> finding(hidden_subjects, "y,g; no,a; yes,b", by="y g", hidden_line=2)
    1 of the rows are hidden
    """
    if found.subjects and found.subjects.hidden:
        finding = f"{found.subjects.hidden:,} of the rows are hidden"
        yield Doubt(finding, "they were counted", advise("If they are not meant, delete them"))


def second_header(found: FoundCells) -> Iterator[Doubt]:
    """Surveys put their questions under the header, where they look like one subject.

    >>> finding(second_header, "y,g; Better?,Which arm?" + "; no,a; yes,b" * 6, by="y g")
    the first row ('Better?', 'Which arm?') has labels that no other has, as a header does
    """
    if not found.subjects or len(found.options.columns) != 2:
        return
    outcomes, groups = _subjects(found)
    outcome, group = first = found.subjects.first
    alone = [line for line, n in outcomes.items() if (line.text, n) == (outcome, 1)]
    alone += [line for line, n in groups.items() if (line.text, n) == (group, 1)]
    if len(alone) == 2 and sum(outcomes.values()) > _FEW_SUBJECTS:
        finding = f"the first row ({listed(first)}) has labels that no other has, as a header does"
        advice = advise("If it is none, give {}", {"ignore": [line.handle for line in alone]})
        yield Doubt(finding, "it was counted as a subject", advice)


def label_of_no_subject(found: FoundCells) -> Iterator[Doubt]:
    """A label of subjects is a word for totals or for a missing value.

    >>> finding(label_of_no_subject, "y,g; no,a; yes,b; missing,a", by="y g")
    the label 'missing' may mark totals or missing values
    """
    for subjects in _subjects(found):
        for line in subjects:
            if vocabulary.is_absence(line.text) or vocabulary.is_total(line.text):
                finding = f"the label {quoted(line.text)} may mark totals or missing values"
                advice = advise("If they are none, give {}", {"ignore": line.handle})
                yield Doubt(finding, "its rows were counted as subjects", advice)


def labels_spelt_alike(found: FoundCells) -> Iterator[Doubt]:
    """Two labels differ only in case or spacing, or one repeats the name of its column.

    >>> finding(labels_spelt_alike, "y,g; yes,a; no,b; Yes,a", by="y g")
    the label 'yes' is much like 'Yes'
    """
    if isinstance(found.layout, WideLayout):
        return
    for side in found.cells.sides():
        name = side.axes[0]
        seen = {name.casefold(): name} if name in side.labels and len(name) > 1 else {}
        for line in side.rows:
            key = re.sub(r"\s+|\.0+$", "", line.text.casefold())
            if len(line.text) == 2:  # genotypes such as AA and Aa differ in case alone
                key = line.text
            if key in seen:
                yield _slip(line, seen[key])
            seen[key] = line.text


def rare_label_like_a_common_one(found: FoundCells) -> Iterator[Doubt]:
    """A label that hardly anyone has is nearly a common one, with the same digits and signs.

    >>> finding(rare_label_like_a_common_one, "y,g; sucess,a" + "; success,b" * 5, by="y g")
    the label 'sucess' is much like 'success'
    """
    for subjects in _subjects(found):
        from difflib import get_close_matches

        largest = sorted(subjects, key=subjects.__getitem__, reverse=True)[:_MOST_COMPARED]
        common = [line.text for line in largest if subjects[line] > 2 * _RARE]
        for line in (line for line, n in subjects.items() if 0 < n <= _RARE):
            core = next(filter(None, re.split(_DEBRIS, line.text)), line.text)
            for other in get_close_matches(core, common, 1, cutoff=0.8):
                if re.findall(r"[\d+-]", core) == re.findall(r"[\d+-]", other):
                    yield _slip(line, other)


def _slip(line: TableLine, other: str) -> Doubt:
    finding = f"the label {quoted(line.text)} is much like {quoted(other)}"
    template = "If that is a slip, correct it; or, to leave out those rows, give {}"
    return Doubt(finding, "it was counted on its own", advise(template, {"ignore": line.handle}))


def _subjects(found: FoundCells) -> list[dict[TableLine, int]]:
    """How many have each outcome, and how many are in each group, if each row was one subject."""
    if len(found.options.columns) != 2:
        return []
    return [
        {line: sum(c.value for c in cells) for line, cells in zip(x.rows, x.cells, strict=True)}
        for x in found.cells.sides()
    ]
