"""Random tables in every form come back as they were meant, or with a doubt."""

import random

import pandas as pd
import pytest

import exactm
from tests.reading import forms
from tests.reading.forms import by_label, read

TURNS = 6
OUTCOMES = [
    ["success", "failure", "other", "lost"],
    ["no change", "much better", "worse", "a lot worse"],
    ["Grade 1", "Grade 2", "Grade 3", "Grade 4"],
    ["10 mg", "20 mg", "100 mg", "5 mg"],
    ["guéri", "malade", "décès", "inconnu"],
]
GROUPS = [
    ["A", "B", "C", "D"],
    ["drug", "placebo", "no drug", "sham"],
    ["Arm 1", "Arm 2", "Arm 3", "Arm 4"],
    ["0 mg", "10 mg", "20 mg", "100 mg"],
    ["Oviedo", "Madrid", "Lugo", "Vigo"],
]


def clean(rng, most=None):
    d, m, most = rng.randint(2, 4), rng.randint(2, 4), most or rng.choice([9, 60, 5000])
    counts = [[rng.randint(0, most) for _ in range(m)] for _ in range(d)]
    frame = pd.DataFrame(counts, rng.choice(OUTCOMES)[:d], rng.choice(GROUPS)[:m])
    return frame.rename_axis(index=rng.choice(["response", "status"]), columns="arm")


def numbers(rng, length):
    values = rng.sample(
        rng.choice([range(5), range(1, 40), range(0, 60, 5), range(1990, 2030)]), length
    )
    return sorted(values, **rng.choice([{}, {"reverse": True}, {"key": str}]))


# Each trap turns the table that is meant into the one that is written.


def numbered_rows(rng, frame):
    frame.index = pd.Index(numbers(rng, len(frame)), name=frame.index.name)
    return frame


def numbered_columns(rng, frame):
    frame.columns = pd.Index(numbers(rng, frame.shape[1]), name=frame.columns.name)
    return frame


def numbered_both(rng, frame):
    return numbered_columns(rng, numbered_rows(rng, frame))


def with_line(rng, frame, label, values):
    frame = frame.copy()
    frame.insert(rng.choice([0, frame.shape[1]]), label, values)
    return frame


def total_column(rng, frame):
    frame += 2
    label = rng.choice(["Totaal", "Razem", "合計", "Overall", "N", "Total (N=75)"])
    return with_line(rng, frame, label, frame.sum(axis=1))


def total_row(rng, frame):
    frame += 2
    return with_line(rng, frame.T, rng.choice(["Итого", "colSums", "n", "All"]), frame.sum()).T


def trials(rng, frame):
    label = rng.choice(["n", "total", "trials", "patients", "visitors", "subjects", "samples"])
    return with_line(rng, frame.T.iloc[:, :-1], label, frame.sum()).T


def groups_in_rows(rng, frame):
    return frame.T


def percentages(rng, frame):
    first = frame.iloc[:, 0]
    shares = (100 * first / max(first.sum(), 1)).round().astype(int)
    return with_line(rng, frame, rng.choice(["%", "A_pct", "percent"]), shares)


def missing_values(rng, frame):
    return with_line(rng, frame.T, rng.choice(["NA", "<NA>", "NaN"]), 1).T


TRAPS = [
    numbered_rows,
    numbered_columns,
    numbered_both,
    total_column,
    total_row,
    trials,
    groups_in_rows,
    percentages,
    missing_values,
]
# These forms leave out the names of the axes, and with them the direction of the groups.
NAMELESS = {
    "write.csv",
    "write.table",
    "R matrix",
    "json columns",
    "json split",
    "json of a Series",
}
NAMELESS |= {"frame, read back", "mapping"}


def meant(frame):
    return {(str(i), str(j)): count for (i, j), count in frame.stack().items()}


def is_right_or_told(source, frame):
    try:
        table = read(source)
    except exactm.InputError:
        return True
    counts = sorted(map(sorted, table.counts)) == sorted(map(sorted, frame.to_numpy().tolist()))
    return counts or bool(table.warnings)


@pytest.mark.parametrize("form", forms.WIDE)
def test_clean_tables_are_read_as_they_stand(form):
    rng = random.Random(form)
    for _ in range(3 * TURNS):
        frame = clean(rng, rng.choice([60, 5000]))
        table = read(source := forms.WIDE[form](frame))
        found = {(i, j.removeprefix("id / ")): n for (i, j), n in by_label(table).items()}
        assert (found, table.warnings) == (meant(frame), ()), source


@pytest.mark.parametrize("form", forms.WIDE)
def test_no_trap_passes_in_silence(form):
    rng = random.Random(form)
    for trap in TRAPS * (TURNS // 2):
        if trap is groups_in_rows and form in NAMELESS:
            continue
        frame = clean(rng)
        source = forms.WIDE[form](trap(rng, frame))
        assert is_right_or_told(source, frame), (trap.__name__, source)


@pytest.mark.parametrize("form", forms.LONG)
def test_the_long_form_is_read_with_or_without_its_zeros(form):
    rng = random.Random(form)
    for _ in range(2 * TURNS):
        frame = clean(rng) + 1
        if rng.random() < 0.4:
            frame = numbered_both(rng, frame)
        frame.iloc[0, 0] *= (has_every_pair := rng.random() < 0.5)
        series = forms.long(frame)
        table = read(source := forms.LONG[form](series[series > 0]))
        assert by_label(table) == meant(frame), source
        assert len(table.warnings) == (not has_every_pair), source


@pytest.mark.parametrize("form", forms.SUBJECTS)
def test_subjects_are_counted_or_doubted(form):
    rng = random.Random(form)
    for _ in range(TURNS):
        frame = clean(rng, 5) + 2
        if rng.random() < 0.5:
            frame.index, frame.columns = (range(1, length + 1) for length in frame.shape)
        pairs = [pair for pair, count in frame.stack().items() for _ in range(count)]
        subjects = pd.DataFrame(rng.sample(pairs, len(pairs)), columns=["y", "g"])
        if rng.random() < 0.5:
            subjects["age"] = [rng.randint(20, 80) for _ in pairs]
        source = forms.SUBJECTS[form](subjects)
        table = read(source, outcome_column="y", group_column="g")
        assert (by_label(table), table.warnings) == (meant(frame), ()), source
        try:
            told = " ".join(read(source).warnings)
        except exactm.InputError as error:
            told = str(error)
        assert "--outcome-column" in told or "outcome_column=" in told, source


def false_alarms(rng, tables, most, **writing):
    alarms = 0
    for _ in range(tables):
        try:
            alarms += bool(read(clean(rng, most).to_csv(**writing)).warnings)
        except exactm.InputError:
            alarms += 1
    return alarms / tables


def test_clean_tables_raise_few_false_alarms():
    assert false_alarms(random.Random(1), 400, most=10) < 0.01
