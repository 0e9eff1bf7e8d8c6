"""Labels that may be counts, and counts that may be labels."""

import re
from collections import Counter
from collections.abc import Iterator

from exactm.quoting import quoted
from exactm.reading.cells import InputCell, count_off, spelling
from exactm.reading.counts.cross import FoundCells
from exactm.reading.counts.labelled_cells import LabelledCells
from exactm.reading.grid import MARK_THE_CELLS
from exactm.reading.layout.evidence import LabelEvidence, subjects_advice, weigh
from exactm.reading.layout.forms import FirstCounts, InputColumn, WideLayout
from exactm.reading.messages import Doubt, OptionAdvice, advise, if_subjects, listed
from exactm.reading.vocabulary import is_peer, is_total


def numbers_like_labels(found: FoundCells) -> Iterator[Doubt]:
    """The first row or column of counts looks like codes, doses or years. See `weigh`.

    >>> finding(numbers_like_labels, "dose,a,b; 12,41,15; 48,8,11")
    column 'dose' ('12', '48') could hold labels or counts
    """
    if not isinstance(found.layout, WideLayout):
        return
    standings = found.layout.first_row, found.layout.first_column
    for side, standing in zip(found.cells.sides(), standings, strict=True):
        line, cells = side.rows[0], side.cells[0]
        option = "header" if line.direction == "row" else "row_labels"
        advice = advise("To say which, give {} or {}", {option: True}, {option: False})
        if standing is FirstCounts.AFTER_SCATTERED_NUMBERS:
            evidence = weigh(_lines(side), for_order=LabelEvidence.SLIGHT)
            template = "If the first column only numbers the rows, give {}"
            advice = advise(template, {"ignore": line.handle})
        elif standing is FirstCounts.AFTER_LABELS or getattr(found.options, option) is not None:
            continue
        elif _numbers_columns_as_pandas_does(side):
            evidence = LabelEvidence.SOME
        else:
            evidence = weigh(_lines(side))
        if line.direction == "column" and len({cell.text for cell in cells}) < len(cells):
            advice = _then(advice, subjects_advice(found.layout.columns))
        which = line.name if line.label else f"the first {line.direction}"
        if evidence:
            yield Doubt(
                f"{which} ({listed((cell.text for cell in cells), 4)}) could hold labels or counts",
                "it was read as counts",
                advice,
                is_slight=evidence is LabelEvidence.SLIGHT,
                is_grave=evidence is LabelEvidence.STRONG and standing is FirstCounts.AT_THE_EDGE,
            )


def _lines(side: LabelledCells[InputCell]) -> list[InputColumn]:
    return [InputColumn(x.label, cells) for x, cells in zip(side.rows, side.cells, strict=True)]


def _numbers_columns_as_pandas_does(side: LabelledCells[InputCell]) -> bool:
    is_first_row = side.rows[0].direction == "row" and side.rows[0].label is None
    are_from_zero = count_off(side.cells[0]) and side.cells[0][0].text == "0"
    return is_first_row and are_from_zero and len(side.rows) > 2


def _then(first: OptionAdvice, second: OptionAdvice) -> OptionAdvice:
    return advise(f"{first.template}. {second.template}", *first.choices, *second.choices)


def either_column_could_be_labels(found: FoundCells) -> Iterator[Doubt]:
    """The user says that there are row labels, and the first column may only number the rows.

    >>> finding(either_column_could_be_labels, ",k,yes,nay; 1,70,41,15; 2,33,8,11", row_labels=True)
    either the first column or column 'k' could hold the labels
    """
    if not (isinstance(found.layout, WideLayout) and found.options.row_labels):
        return
    second, *others = found.cells.columns
    is_like_the_others = is_peer(second.text, [line.text for line in others])
    if found.layout.first_column is FirstCounts.AFTER_NUMBERING and not is_like_the_others:
        advice = advise("If the second holds no counts, give {}", {"ignore": second.handle})
        finding = f"either the first column or {second.name} could hold the labels"
        yield Doubt(finding, "the first was taken", advice)


def several_columns_of_labels(found: FoundCells) -> Iterator[Doubt]:
    """Two columns of labels stand beside several of counts.

    >>> finding(several_columns_of_labels, "sex,y,a,b; f,no,4,1; f,yes,8,2; m,no,3,5")
    the rows have 2 columns of labels, as in 'f / no', 'f / yes' and 1 more, among 'sex', 'y', ...
    """
    layout = found.layout
    if not isinstance(layout, WideLayout) or found.options.row_labels:
        return
    labels, levels = layout.row_labels or (), len(layout.label_columns)
    if levels > 1 and any(" / " in label and not is_total(label) for label in labels):
        finding = f"the rows have {levels} columns of labels, as in {listed(labels, 2)}"
        if names := [column.name for column in layout.columns if column.name]:
            finding += f", among {listed(names)}"
        as_it_is = advise("If each row is one outcome, give {}", {"row_labels": True})
        advice = _then(as_it_is, subjects_advice(layout.columns))
        yield Doubt(finding, "each row was read as one outcome", advice, is_grave=True)


def labels_and_counts_run_together(found: FoundCells) -> Iterator[Doubt]:
    """Between single spaces, the 1 of `Stage 1` may be a count or the end of a label.

    >>> finding(labels_and_counts_run_together, "y drug placebo; Stage 1 50 949; Type 2 2162 668")
    column 'y' may hold the ends of the labels
    """
    layout = found.layout
    if not (isinstance(layout, WideLayout) and found.grid.unsure_edges and layout.label_columns):
        return
    labels, advice = layout.label_columns[-1], advise(f"To say which, {MARK_THE_CELLS}")
    if any(cell.quoted for cell in labels.cells):
        return
    first, *others = (line.text for line in found.cells.columns)
    ends = [re.fullmatch(r"(.*\w) \d+", text) for text in labels.texts]
    lacks_corner = labels.name == "" and labels.holds_labels
    if all(ends) and len({end[1] for end in ends if end}) > 1:
        finding = f"the labels {listed(labels.texts, 2)} may end in counts"
        yield Doubt(finding, "they were read as labels", advice)
    elif lacks_corner and len(others) > 1 and is_peer(first, others) is False:
        finding = f"column {quoted(first)} may hold the ends of the labels"
        yield Doubt(finding, "it was read as counts", advice)


def repeated_label(found: FoundCells) -> Iterator[Doubt]:
    """One label stands twice, as in a file with two tables.

    >>> finding(repeated_label, ",a,b; yes,1,2; no,3,4; yes,5,6")
    the row label 'yes' stands 2 times
    """
    for side in found.cells.sides():
        direction = side.rows[0].direction
        for label, times in Counter(map(spelling, filter(None, side.labels))).most_common(1):
            if times > 1:
                finding = f"the {direction} label {quoted(label)} stands {times} times"
                own = advise(f"Give each {direction} its own label, and each file one table")
                taken = "each was counted on its own"
                yield Doubt(finding, taken, _then(own, if_subjects()), is_grave=True)
