"""Rows and columns that may be no outcome or group of this table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from exactm.quoting import quoted
from exactm.reading import vocabulary
from exactm.reading.bare import are_telling, summed_row, totals_doubt
from exactm.reading.counts.cross import FoundCells
from exactm.reading.counts.labelled_cells import LabelledCells, TableLine
from exactm.reading.counts.take import FoundCounts
from exactm.reading.counts.totals import sums
from exactm.reading.layout.forms import SubjectLayout, WideLayout
from exactm.reading.messages import Doubt, advise

AS_COUNTS = "it was read as counts"

# Small counts are sums of each other by chance. These are the fewest trials that raise a doubt.
_AT_THE_EDGE, _IN_THE_MIDDLE, _IN_EACH_ENDPOINT = 8, 30, 40
_LONGEST_RUN = 4


def doubt_line(line: TableLine, finding: str, taken: str = AS_COUNTS) -> Doubt:
    """A doubt that leaving out the line settles."""
    advice = advise("If it does not belong in the test, give {}", {"ignore": line.handle})
    return Doubt(f"{line.name} {finding}", taken, advice, about=line)


def hidden_sheet(found: FoundCells) -> Iterator[Doubt]:
    """A hidden sheet comes first in its workbook.

    >>> finding(hidden_sheet, "41,15; 8,11", hidden_sheet="old")
    sheet 'old' is hidden
    """
    if (sheet := found.grid.sheet) and sheet.hidden:
        advice = advise("To say which sheet is meant, give {}", {"sheet": ...})
        taken = f"sheet {quoted(sheet.name)} was read"
        yield Doubt(f"sheet {quoted(sheet.hidden[0])} is hidden", taken, advice)


def two_tables(found: FoundCells) -> Iterator[Doubt]:
    """An empty line, or a heading that was left out, parts two runs of rows.

    >>> finding(two_tables, "41,15; 8,11; ; 3,1; 1,3")
    a gap before line 4 may part two tables
    """
    if not isinstance(found.layout, WideLayout):
        return
    body, kept = found.layout.body, set(found.cells.rows)
    table = found.whole.without(set(found.whole.columns) - set(found.cells.columns))
    is_heading = [
        line not in kept and not any(cell.is_numeric for cell in cells)
        for line, cells in zip(table.rows, table.cells, strict=True)
    ]
    starts = [i for i, row in enumerate(body) if i == 0 or row.after_gap or is_heading[i - 1]]
    # One empty line between every two rows is only spacing.
    runs = [i for i, end in pairwise([*starts, len(body)]) if len(kept & {*table.rows[i:end]}) > 1]
    if len(runs) > 1:
        template = "If they are two, give each its own file, or leave out each row of one with {}"
        finding = f"a gap before line {body[runs[1]].line} may part two tables"
        yield Doubt(finding, "they were read as one", advise(template, {"ignore": ...}))


def hidden_line(found: FoundCells) -> Iterator[Doubt]:
    """A workbook hides a row or a column, or a row of the long form.

    >>> finding(hidden_line, ",a,b; yes,41,15; no,8,11; old,3,1", hidden_line=4)
    row 'old' is hidden
    """
    table = found.cells
    whole = [line for line, cells in table.lines() if all(cell.hidden for cell in cells)]
    single = [row for row, _, cell in table.without(whole).entries() if cell.hidden]
    for line in [*whole, *single]:
        yield doubt_line(line, "is hidden", "it was read with the rest")


def line_of_empty_cells(found: FoundCells) -> Iterator[Doubt]:
    """Empty cells count as 0, and a whole line is empty, as a heading is.

    >>> finding(line_of_empty_cells, ",a,b; Healed,,; yes,41,15; no,8,", missing_as_zero=True)
    row 'Healed' has no count at all
    """
    if found.options.missing_as_zero and not isinstance(found.layout, SubjectLayout):
        for line, cells in found.cells.lines():
            if not any(cell.is_numeric for cell in cells):
                yield doubt_line(line, "has no count at all", "it was read as zeros")


def sum_of_the_others(read: FoundCounts) -> Iterator[Doubt]:
    """A line is the sum of the others, whatever its label.

    >>> finding(sum_of_the_others, ",a,b; yes,41,15; no,8,11; Totaal,49,26")
    row 'Totaal' looks like totals: it is the sum of the others
    """
    table, transposed = read.counts.sides()
    for side, across in ((table, transposed), (transposed, table)):
        i = summed_row(side.cells)
        if i is None or vocabulary.means_no(side.labels[i], side.labels):
            continue
        line, counts, is_at_edge = side.rows[i], side.cells[i], i in (0, len(side.rows) - 1)
        # One line can be a sum by chance, but hardly if the other direction has totals too.
        had_totals_across = any(total.direction != line.direction for total in read.totals)
        is_sure = is_at_edge and (had_totals_across or summed_row(across.cells) is not None)
        doubt = totals_doubt(line.name, line.handle)._replace(about=line)
        if line.label is None:
            if is_sure or (is_at_edge and are_telling(counts)):
                yield doubt
        elif is_sure or sum(counts) >= (_AT_THE_EDGE if is_at_edge else _IN_THE_MIDDLE):
            yield doubt
        else:
            yield doubt._replace(
                finding=f"{doubt.finding}, but small counts often are", is_slight=True
            )


def subtotal(read: FoundCounts) -> Iterator[Doubt]:
    """A line is the sum of a few that stand together, and its name or its place says so too.

    >>> finding(subtotal, ",a,b; CR,2,5; PR,3,1; PD,8,1; CR+PR,5,6; NE,1,3")
    row 'CR+PR' looks like a subtotal: it is the sum of some others
    """
    for side in labelled_sides(read):
        rows = side.cells
        beside: defaultdict[tuple[int, ...], set[int]] = defaultdict(set)  # runs with each sum
        for k in range(2, min(_LONGEST_RUN + 1, len(rows) - 1)):
            for start in range(len(rows) - k + 1):
                if sum(map(any, run := rows[start : start + k])) > 1:
                    beside[tuple(sums(run, len(side.columns)))] |= {start - 1, start + k}
        for i, (line, row) in enumerate(zip(side.rows, rows, strict=True)):
            if neighbours := beside[tuple(row)]:
                is_placed = i == len(rows) - 1 or i in neighbours
                if (is_placed and are_telling(row)) or vocabulary.hints_at_a_sum(line.text):
                    yield doubt_line(line, "looks like a subtotal: it is the sum of some others")


def missing_values(read: FoundCounts) -> Iterator[Doubt]:
    """A line is named NA, or has no name among others that have.

    >>> finding(missing_values, ",a,b; yes,41,15; no,8,11; NA,2,1")
    row 'NA' may count the subjects whose value is missing
    """
    for side in labelled_sides(read):
        for line in side.rows if any(side.labels) else ():
            if vocabulary.is_absence(line.text):
                yield doubt_line(line, "may count the subjects whose value is missing")


def part_of_another(read: FoundCounts) -> Iterator[Doubt]:
    """A label begins with "of which".

    >>> finding(part_of_another, ",a,b; ill,41,15; of which fatal,3,4; well,8,11")
    row 'of which fatal' looks like a part of another row
    """
    for side in labelled_sides(read):
        for line in side.rows[1:]:
            if vocabulary.names_a_part(line.text):
                yield doubt_line(line, f"looks like a part of another {line.direction}")


def trials_beside_events(read: FoundCounts) -> Iterator[Doubt]:
    """A line is named like trials, and is nowhere below the events that it goes with.

    >>> finding(trials_beside_events, ",A,B; visitors,49,26; conversions,41,15")
    row 'visitors' looks like the number of trials, which includes the events
    """
    for side in labelled_sides(read):
        labels = side.labels
        for i, line in enumerate(side.rows):
            if not vocabulary.has_word_for_trials(line.text):
                continue
            events = [k for k in range(len(labels)) if k != i]
            if not vocabulary.names_trials(line.text, labels):
                events = [k for k in events if vocabulary.names_trials_of(line.text, labels[k])]
            pairs = (
                pair for k in events for pair in zip(side.cells[i], side.cells[k], strict=True)
            )
            if events and all(trials >= count for trials, count in pairs):
                finding = f"{line.name} looks like the number of trials, which includes the events"
                advice = advise("If it holds the group sizes, give {}", {"trials": line.handle})
                yield Doubt(finding, AS_COUNTS, advice, about=line)


def several_endpoints(read: FoundCounts) -> Iterator[Doubt]:
    """The lines pair off with equal sums, so each pair may count the same subjects again.

    >>> finding(several_endpoints, ",fever,no fever,rash,no rash; gel,4,16,7,13; water,9,16,8,17")
    the columns pair off with equal sums, as the yes and no of several endpoints do
    """
    for side in read.counts.sides():
        half, direction = len(side.rows) // 2, side.rows[0].direction
        # Groups of one size pair off far too often by chance.
        if len(side.rows) % 2 or half < 2 or len({*map(sum, side.cells)}) == 1:
            continue
        by_turns = [(2 * k, 2 * k + 1) for k in range(half)]
        for pairs in (by_turns, [(k, half + k) for k in range(half)]):
            sizes = {
                tuple(sums([side.cells[i], side.cells[j]], len(side.columns))) for i, j in pairs
            }
            if len(sizes) > 1 or side.rows[0].label is None:
                continue
            are_named_so = vocabulary.pair_off([(side.labels[i], side.labels[j]) for i, j in pairs])
            is_large = pairs is by_turns and sum(sizes.pop()) >= _IN_EACH_ENDPOINT
            others = [line.handle for k, line in enumerate(side.rows) if k not in pairs[0]]
            template = "If so, test one at a time: for the first, give {}"
            choice: dict[str, object] = {"ignore": others}
            if direction == "column":  # the pairs are outcomes
                choice["groups"] = "rows"
            yield Doubt(
                f"the {direction}s pair off with equal sums, as the yes and no of several "
                "endpoints do",
                "they were read as one table",
                advise(template, choice),
                is_slight=not (are_named_so or is_large),
            )


def labelled_sides(read: FoundCounts) -> Sequence[LabelledCells[int]]:
    """The table and its transpose, each if its rows have labels."""
    return [side for side in read.counts.sides() if side.rows[0].label is not None]
