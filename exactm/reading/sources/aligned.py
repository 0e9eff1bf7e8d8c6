"""Printed columns, found by their places under a header."""

import re
from collections import Counter
from itertools import pairwise

from exactm.reading.grid import Cell, cell_of, has_two_numbers
from exactm.reading.layout.evidence import numbers_rows
from exactm.reading.sources.words import Lines, Rows, Word, holds_two_counts, join
from exactm.reading.vocabulary import is_measure

_Span = tuple[int, int]


def by_place(lines: Lines) -> tuple[Rows, str] | None:
    """The rows, and the name that R and Stata print over the columns; None if not aligned."""
    table = _table_lines(lines)
    if len(table) < 2:
        return None
    header, *body = (lines[i] for i in table)
    spans = _spans([header, *body])
    # R and Stata indent the rows, and name the columns on the line above the header.
    over = lines.get(table[0] - 1) or []
    if len(spans) < 3 or (over and over[0].start < spans[0][1] - 1):
        over = []
    named = bool(over) and all(line[0].start > 1 for line in body)
    like_a_row = header[-1].cell.is_numeric and body[-1][-2].cell.kind == "word"
    worded = any(word.cell.kind == "word" for word in header[-2:]) and not like_a_row
    over_name = bool(lines.get(table[0] + 1)) and table[0] + 1 not in table  # as in pandas
    if not (named or worded or over_name or header[0].start > spans[0][1]):
        return None  # nothing shows that the first line is a header
    while (k := _one_column(spans, header, body)) is not None:
        spans[k : k + 2] = [(spans[k][0], spans[k + 1][1])]
    rows = {i: [join(line)] * bool(line) for i, line in lines.items()}
    rows |= {i: _sliced(lines[i], spans) for i in table}
    names, *cells = (rows[i] for i in table)
    if not _make_sense(names, cells):
        return None
    if over and len(set(names[1:])) < len(spans) - 1:  # an upper level of labels
        return rows | {table[0] - 1: _sliced(over, spans)}, ""
    return (rows | {table[0] - 1: []}, join(over).text) if named else (rows, "")


def by_header(lines: Lines) -> tuple[Rows, str] | None:
    """R sets text flush left under its header, and leaves some names out over `[1,]`."""
    table = [i for i, line in lines.items() if line[1:] and line[-1].cell.is_numeric]
    header = lines.get(table[0] - 1) if table[1:] else None
    # A line among the rows or right after them may be one whose last count is missing.
    if not header or table[-1] - table[0] >= len(table) or lines.get(table[-1] + 1, [])[1:]:
        return None
    body = [lines[i] for i in table]
    spans = _spans([header, *body])
    only_numbers = all(word.cell.is_numeric for line in body for word in line[1:])
    if not (only_numbers and body[0][0].cell.text == "[1,]" and header[0].start):
        starts = [word.start for word in header if word.start]
        flush_left = all({*starts[:1]} & {word.start for word in line[1:]} for line in body)
        if not (starts[1:] and flush_left and {*starts} <= {start for start, _ in spans}):
            return None
        spans = list(pairwise([0, *starts, spans[-1][1]]))
    corner, *names = _sliced(header, spans)
    names = [corner, *(name or cell_of(f"[,{j}]") for j, name in enumerate(names, 1))]
    cells = [_sliced(line, spans) for line in body]
    if not (_make_sense(names, cells) and all(all(row) and row[-1].is_numeric for row in cells)):
        return None
    rows = {i: [join(line)] * bool(line) for i, line in lines.items()}
    return rows | dict(zip([table[0] - 1, *table], [names, *cells], strict=True)), ""


def _table_lines(lines: Lines) -> list[int]:
    """The header and the rows: those that end at one place, with any counts between them."""
    cells = {i: [word.cell for word in line] for i, line in lines.items() if len(line) > 1}
    ends = Counter(lines[i][-1].end for i in reversed(cells))
    flush = [i for i in cells if lines[i][-1].end == ends.most_common(1)[0][0]]
    if len(flush) < 2:
        return []
    counted = [k for k, i in enumerate(flush) if any(cell.is_numeric for cell in cells[i])]
    if counted and cells[flush[-1]][-1].is_numeric:
        flush = flush[max(counted[0] - 1, 0) :]  # a title may happen to end there
    # A Series has no name over its counts, and leaves out the labels that repeat.
    top, above = flush[0], flush[0] - 1
    sparse = any(lines[i][0].start > lines[top][0].end for i in flush)
    if sparse or not any(has_two_numbers(cells[i]) for i in flush):
        is_over_labels = above in cells and lines[above][-1].end < lines[top][-1].start
        top -= is_over_labels and cells[top][-1].is_numeric
    between = [i for i in cells if top < i < flush[-1] and cells[i][-1].is_numeric]
    table = sorted({top, *flush, *between})
    stray = any(
        has_two_numbers(cells[i]) or top + 1 < i <= flush[-1] + 1 for i in cells.keys() - {*table}
    )
    return [] if stray or any(cell.quoted for i in table for cell in cells[i]) else table


def _spans(lines: list[list[Word]]) -> list[_Span]:
    """What lies between the gaps that all lines share."""
    spans: list[_Span] = []
    for start, end in sorted((word.start, word.end) for line in lines for word in line):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(spans[-1][1], end)
        else:
            spans.append((start, end))
    return spans


def _one_column(spans: list[_Span], header: list[Word], body: list[list[Word]]) -> int | None:
    """The first of two neighbours that are the words of one column, if there are such."""
    names, *rows = (_sliced(line, spans) for line in (header, *body))
    texts = [{cell.text for cell in column} - {""} for column in zip(*rows, strict=True)]
    words = [any(cell.kind == "word" for cell in column) for column in zip(*rows, strict=True)]
    gaps = [right[0] - left[1] for left, right in pairwise(spans)]
    numbered = numbers_rows([row[0] for row in rows]) and not any(
        map(is_measure, set().union(*texts[1:2]))
    )
    for k, gap in enumerate(gaps):
        # A word with nothing under it, such as the Week of Week 4, joins its nearer neighbour.
        if not texts[k] or (not texts[k + 1] and gap < min(gaps[k + 1 : k + 2], default=gap + 1)):
            return k
        if gap > 1 or not (words[k] or words[k + 1]) or (k == 0 and numbered):
            continue
        # The rest are labels with a space, such as `no drug`, `Arm 1` or `10 mg`.
        under_next = not names[k] and (k > 0 or words[k] == words[k + 1])
        flush_right = any(word.end == spans[k][1] for word in header) and words[k + 1]
        starts_next = flush_right and k + 3 < len(spans) and gaps[k + 1] == 1
        under_this = not names[k + 1] and k + 2 < len(spans) and not starts_next
        constant = any(words[j] and len(texts[j]) == 1 < len(rows) for j in (k, k + 1))
        if (
            under_next
            or under_this
            or (constant and words[k] != words[k + 1] and k + 3 < len(spans))
        ):
            return k
    return None


def _sliced(line: list[Word], spans: list[_Span]) -> list[Cell]:
    """Each word goes to the first column that does not end before it starts."""
    columns: list[list[Word]] = [[] for _ in spans]
    k = 0
    for word in line:
        while k + 1 < len(spans) and spans[k][1] <= word.start:
            k += 1
        columns[k].append(word)
    return list(map(join, columns))


def _make_sense(names: list[Cell], rows: list[list[Cell]]) -> bool:
    """Text that was typed may end flush by chance. Then counts share a cell, or lack a name."""
    for k, (name, *cells) in enumerate(zip(names, *rows, strict=True)):
        if any(holds_two_counts(c) or (c.kind == "number" and " " in c.text) for c in cells):
            return False
        with_labels = any(re.search(r"\D \d+$", cell.text) for cell in cells)
        holds_counts = k > 0 and any(cell.is_numeric for cell in cells)
        if holds_counts and (with_labels or (not name.text and k + 1 < len(names))):
            return False
    return len(names) > 1
