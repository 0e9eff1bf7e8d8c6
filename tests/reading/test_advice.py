"""Whoever does what a message says gets the table that was meant, or another message."""

import ast
import io
import pickle
import random
import re
import shlex
import warnings

import pandas as pd
import pytest

import exactm
from tests.reading import forms, test_doubts
from tests.reading import test_round_trips as trips
from tests.reading.forms import read

TURNS = 3
MIGRAINE = ((41, 15), (8, 11))
VALUE = r"""(?:'[^']*'(?:"'"'[^']*')*|[^\s;,]*[^\s;,.])"""
FLAG = rf"--(?:(?:no-)?(?:header|row-labels)|missing-as-zero|[a-z-]+ {VALUE})"
KEYWORD = r"[a-z_]+=(?:\[.*?\]|'.*?'|True|False|\.\.\.)"


def first_choice(message):
    """The first options that a message names, as keywords. It is read as a user would read it."""
    found = re.search(rf"{FLAG}(?: {FLAG})*|{KEYWORD}(?:, {KEYWORD})*", message)
    if found is None:
        return {}
    if not found[0].startswith("--"):
        call = ast.parse(f"f({found[0]})", mode="eval").body
        return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    choice = {}
    for flag, *value in map(shlex.split, re.findall(FLAG, found[0])):
        keyword = flag.removeprefix("--").removeprefix("no-").replace("-", "_")
        if value == ["NAME"]:
            choice[keyword] = ...
        elif keyword == "ignore":
            choice.setdefault(keyword, []).extend(value)
        else:
            choice[keyword] = value[0] if value else not flag.startswith("--no-")
    return choice


def in_python(source, **options):
    if not isinstance(source, str | bytes):
        return read(source, **options)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", exactm.TableWarning)
        data = source.encode() if isinstance(source, str) else source
        return exactm.read_table(io.BytesIO(data), **options)


def follow(reader, source, rounds=4):
    """The counts, once the first advice of each message is taken; None if a message remains."""
    options = {}
    for _ in range(rounds):
        try:
            table = reader(source, **options)
            if not (messages := table.warnings):
                return table.counts
        except exactm.InputError as error:
            messages = str(error).split(". Also, ")
        for choice in map(first_choice, messages):
            if ... in choice.values():  # only the user knows which name is meant
                return None
            more = choice.pop("ignore", [])
            more = [more] if isinstance(more, str) else more
            options |= choice | {"ignore": [*options.get("ignore", []), *more]}
    return None


def sub_heading(rng, frame):
    heading = pd.DataFrame("", [rng.choice(["Healed, n (%)", "At the end"])], frame.columns)
    return pd.concat([heading, frame]).rename_axis(index=frame.index.name)


def p_values(rng, frame):
    frame = sub_heading(rng, frame) if rng.random() < 0.5 else frame
    first = rng.choice(["0.02", "<0.001", "1", "1.000", "NS"])
    return frame.assign(**{"P value": [first, *[""] * (len(frame) - 1)]})


def rates(rng, frame):
    form = rng.choice(["{:.1f}%", "{:.1f}", "0.{:.0f}"])
    return frame.assign(rate=[form.format(rng.uniform(10, 90)) for _ in frame.index])


def trials_and_rates(rng, frame):
    return rates(rng, trips.trials(rng, frame).T)


def remarks(rng, frame):
    return frame.assign(remark=rng.choices(["fine", "late"], k=len(frame)))


def shared_label(rng, frame):
    frame.columns = [*frame.columns[:-1], "rest"]
    frame += 2
    return trips.with_line(rng, frame.T, "rest", frame.sum()).T


TRAPS = [
    *trips.TRAPS,
    *(sub_heading, p_values, rates, trials_and_rates, remarks, shared_label),
]


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize("reader", [read, in_python])
def test_advice_never_leads_to_another_table_in_silence(trap, reader):
    rng, reached = random.Random(trap.__name__), 0
    for form in ["csv", "tsv", "markdown", "frame", "lists"] * TURNS:
        frame = trips.clean(rng, rng.choice([60, 5000])) + 1
        source = forms.WIDE[form](trap(rng, frame))
        if (counts := follow(reader, source)) is not None:
            reached += 1
            assert sorted(counts) == sorted(map(tuple, frame.to_numpy().tolist())), source
    assert reached > 3 * TURNS


@pytest.mark.parametrize("reader", [read, in_python])
@pytest.mark.parametrize(
    "text",
    [
        "\tGel (n = 49)\tSaline (n = 26)\tP\nHealed, n (%)\t\t\t0.02\nYes\t41 (83.7)\t15 (57.7)\t\n"
        "No\t8 (16.3)\t11 (42.3)\t",
        "Page,Visitors,Signups,Signup rate\nblue,49,41,83.7%\ngreen,26,15,57.7%",
        ",a,b,%,Totaal\nx,41,15,73,56\ny,8,11,42,19",
        ",fever,no_fever,cough,no_cough\ngel,41,8,7,42\nsaline,15,11,8,18",
        ",yes,no\ndrug,41,8\nplacebo,15,11",
    ],
)
def test_one_message_names_all_that_is_needed(reader, text):
    assert follow(reader, text, rounds=2) == MIGRAINE


def test_two_headings_are_not_merged_into_one_table():
    text = ",a,b\nHealed,,\nyes,41,15\nno,8,11\nSmoker,,\ncurrent,9,3\nnever,30,20"
    assert follow(read, text) is None


def told(reader, source, **options):
    try:
        table = reader(source, **options)
    except exactm.InputError as error:
        return str(error)
    return " ".join([*table.warnings, *table.notes])


@pytest.mark.parametrize("answers", [["stay", "leave"], [0, 1], [True, False]])
@pytest.mark.parametrize("length", [8, 40, 30000])
def test_a_column_for_each_group_is_told_to_stack(answers, length):
    rng = random.Random(length)
    frame = pd.DataFrame({name: rng.choices(answers, k=length) for name in ("old", "new")})
    uneven = frame.astype(object).mask(frame.index.to_series() > length - 3, axis=0)
    for source in frame, frame.to_csv(index=False), frame.assign(new=uneven.new).to_csv():
        assert "stack" in told(read, source)


def test_python_is_told_keywords_and_no_flags():
    for text, flag, _ in test_doubts.DOUBTS:
        message = told(in_python, text)
        assert "--" not in message
        if flag.startswith("--"):
            assert flag.split()[0][2:].replace("-", "_") + "=" in message
    for options in {"outcome_column": "y"}, {"ignore": "x"}, {"trials": "x"}, {"encoding": "ascii"}:
        assert "--" not in told(in_python, "é,a,b\nyes,41,15\nno,8,11", **options)


def test_a_table_keeps_each_warning_until_an_option_answers_it():
    table = pickle.loads(pickle.dumps(in_python("arm,yes,no,NA\nA,41,8,1\nB,15,11,2")))
    missing, direction = table.warnings
    assert exactm.m_test(table, ignore="NA").labelled.warnings == (direction,)
    assert exactm.m_test(table, groups="rows").labelled.warnings == (missing,)
    result = exactm.m_test(table, ignore="NA", groups="rows")
    assert (result.table, result.labelled.warnings) == (MIGRAINE, ())
    built = exactm.Table(((41, 15), (8, 11), (1, 2)), warnings=("my own doubt",))
    assert exactm.m_test(built, ignore="row 3").labelled.warnings == built.warnings


@pytest.mark.parametrize(
    ("text", "enough", "too_little"),
    [
        ("dose,a,b\n12,41,15\n48,8,11", {"row_labels": True}, {"missing_as_zero": True}),
        (",A,B\nvisitors,49,26\nsales,41,15", {"trials": "visitors"}, {"groups": "columns"}),
        (
            ",fever,no_fever,cough,no_cough\ngel,41,8,7,42\nsaline,15,11,8,18",
            {"ignore": ["cough", "no_cough"], "groups": "rows"},
            {"ignore": ["cough", "no_cough"]},
        ),
    ],
)
def test_only_the_whole_of_its_advice_answers_a_tables_warning(text, enough, too_little):
    table = in_python(text)
    assert (read(table, **enough).counts, read(table, **enough).warnings) == (MIGRAINE, ())
    assert table.warnings[0] in read(table, **too_little).warnings
