"""Every check, in the order of its warnings. A line gets only the first doubt about it."""

from collections.abc import Callable, Iterable, Iterator

from exactm.reading.checks import groups, labels, lines, percentages, records
from exactm.reading.counts.cross import FoundCells
from exactm.reading.counts.take import FoundCounts, are_subjects
from exactm.reading.messages import Doubt

CELL_CHECKS: tuple[Callable[[FoundCells], Iterator[Doubt]], ...] = (
    lines.hidden_sheet,
    records.rows_like_subjects,
    labels.numbers_like_labels,
    labels.either_column_could_be_labels,
    labels.several_columns_of_labels,
    labels.labels_and_counts_run_together,
    labels.repeated_label,
    lines.two_tables,
    lines.hidden_line,
    lines.line_of_empty_cells,
    records.one_column_of_counts,
    records.empty_label,
    records.counts_named_otherwise,
    records.unlisted_pairs,
    records.unused_count_column,
    records.first_words_as_row_numbers,
    records.hidden_subjects,
    records.second_header,
    records.label_of_no_subject,
    records.labels_spelt_alike,
    records.rare_label_like_a_common_one,
)
"""These need no counts, so their doubts can explain why the counts could not be read."""

COUNT_CHECKS: tuple[Callable[[FoundCounts], Iterator[Doubt]], ...] = (
    groups.fractions_that_fall_short,
    groups.two_counts_in_a_cell,
    percentages.corner_or_caption_says_so,
    lines.sum_of_the_others,
    percentages.half_the_lines_in_percent,
    lines.subtotal,
    lines.missing_values,
    percentages.line_of_percentages,
    percentages.base_of_percentages,
    lines.part_of_another,
    lines.trials_beside_events,
    lines.several_endpoints,
    groups.stated_size_differs,
    groups.percentages_of_other_sizes,
    groups.groups_in_rows,
)


def cell_doubts(found: FoundCells) -> list[Doubt]:
    """The doubts about a table's layout and labels."""
    return _one_for_each_line(doubt for check in CELL_CHECKS for doubt in check(found))


def count_doubts(read: FoundCounts) -> list[Doubt]:
    """The doubts about its counts."""
    if are_subjects(read.found):
        return []
    return _one_for_each_line(doubt for check in COUNT_CHECKS for doubt in check(read))


def _one_for_each_line(doubts: Iterable[Doubt]) -> list[Doubt]:
    first: dict[object, Doubt] = {}
    for doubt in doubts:
        first.setdefault(doubt.about or doubt.finding, doubt)
    return list(first.values())
