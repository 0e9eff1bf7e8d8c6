"""Size may change how fast rows for subjects are read, never what they mean."""

import csv
import random
from collections import Counter

import pandas as pd
import polars as pl
import pytest

import exactm
from exactm.reading.sources import decoding
from exactm.reading.sources.delimited import split_csv, unquoted
from tests.reading import forms
from tests.reading.forms import by_label, read

NAMES = {"outcome_column": "outcome", "group_column": "arm"}
OUTCOMES = [["ill", "well"], ["no change", "much better"], ["+", "-"], ["success", "failure"]]
ARMS = [["a", "b"], ["low dose", "high dose", "no drug"], ["old drug", "new drug"], ["-", "++"]]


def rows(frame):
    return [list(frame), *frame.astype(str).to_numpy().tolist()]


def barred(frame, edge="|", rule="|---|---|---|", footer=""):
    header, *body = (f"{edge} {' | '.join(row)} {edge}" for row in rows(frame))
    return "\n".join([header, rule, *body, footer])


def numbered(frame):
    return [[str(i or ""), *row] for i, row in enumerate(rows(frame))]


FORMS = {
    **forms.SUBJECTS,
    "markdown": barred,
    "markdown, short rule": lambda frame: barred(frame, rule="| - | - | - |"),
    "psql": lambda frame: barred(frame, "", "----+----+----", f"({len(frame)} rows)\n"),
    "code fence": lambda frame: f"```csv\n{frame.to_csv(index=False)}```\n",
    "spaces around quotes": lambda frame: frame.to_csv(quoting=csv.QUOTE_ALL).replace(",", " ,"),
    "separator hint": lambda frame: "sep=;\n" + frame.to_csv(sep=";"),
    "title": lambda frame: "outcome by arm\n\n" + frame.to_csv(sep="\t", index=False),
    "UTF-16": lambda frame: frame.to_csv(lineterminator="\r\n").encode("utf-16"),
    "pandas, no index": lambda frame: frame.to_string(index=False),
    "R": lambda frame: "\n".join(forms.flush(numbered(frame))),
    "knitr": lambda frame: "".join(f"## {line}\n" for line in forms.flush(numbered(frame))),
    "flush left": lambda frame: "\n".join(forms.flush(rows(frame), left=3)),
}
# One space parts these columns, so labels of one width can hide an edge.
MAY_BE_UNSURE = {"pandas, no index", "R", "knitr", "flush left"}


def subjects(rng, length):
    columns = {
        "id": range(1, length + 1),
        "outcome": rng.choices(rng.choice(OUTCOMES), k=length),
        "arm": rng.choices(rng.choice(ARMS), k=length),
    }
    return pd.DataFrame(columns)[rng.sample(list(columns), 3)]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_its_counts_at_every_size(form, monkeypatch):
    monkeypatch.setattr("exactm.reading.layout.subjects._BATCH", 100)
    monkeypatch.setattr(decoding, "_CHUNK", 1000)
    rng, refused = random.Random(form), 0
    for length in (20, 20, 20, 20, 20, 20, 250, 250, 1500):
        frame = subjects(rng, length)
        try:
            table = read(source := FORMS[form](frame), **NAMES)
        except exactm.InputError as error:
            refused += 1
            assert form in MAY_BE_UNSURE and "double quotes" in str(error)  # noqa: PT017, PT018
            continue
        expected = Counter(zip(frame.outcome, frame.arm, strict=True))
        assert +Counter(by_label(table)) == expected, source
    assert refused < 3


def test_labels_with_spaces_stay_whole():
    frame = pd.DataFrame({"outcome": ["ill", "well"] * 3, "arm": ["low dose", "high dose"] * 3})
    table = read(frame.to_string(index=False), **NAMES)
    assert (table.outcome_labels, table.group_labels) == (
        ("ill", "well"),
        ("high dose", "low dose"),
    )


@pytest.mark.parametrize(
    "text",
    [
        "outcome      arm\nsuccess dose 100\nfailure dose 200",  # or `success dose` and `100`
        "outcome arm\nill low dose\nwell high dose\nill high dose",
    ],
)
def test_an_unsure_edge_is_refused(text):
    with pytest.raises(exactm.InputError, match="double quotes"):
        read(text, **NAMES)


@pytest.mark.parametrize("length", [100, 3000])
def test_a_print_that_was_cut_short_is_refused_at_every_size(length):
    frame = subjects(random.Random(1), length)
    with pytest.raises(exactm.InputError, match="cut short"):
        read(frame.to_string(max_rows=length - 10, show_dimensions=True), **NAMES)


@pytest.mark.parametrize("filler", [0, 500])
def test_one_count_settles_what_a_comma_means_in_all_the_others(filler, monkeypatch):
    monkeypatch.setattr("exactm.reading.layout.subjects._BATCH", 100)
    text = "outcome;arm;n\nill;a;1,000\n" + "well;b;0\n" * filler + "well;b;2,000,000"
    assert read(text, **NAMES, count_column="n").counts == ((1000, 0), (0, 2000000))


def test_the_splitter_agrees_with_pythons_csv():
    rng = random.Random(1)
    for _ in range(500):
        table = [
            [x + "".join(rng.choices(',"\n ', k=3)) + x.upper() for x in "xyz"] for _ in range(3)
        ]
        text = forms.as_csv(table)
        split = filter(None, split_csv(text.split("\n"), ","))
        assert [list(map(unquoted, row)) for row in split] == table


def polars_print(frame, width=200):
    with pl.Config(tbl_rows=-1, tbl_width_chars=width):
        return str(pl.DataFrame(frame.to_dict("list")))


def ruled(lines, every):
    runs = ["\n".join(lines[k : k + every]) for k in range(0, len(lines), every)]
    return "\n+-----+-----+\n".join(["", "| outcome | arm |", *runs, ""])


def test_a_print_that_wraps_or_cuts_its_labels_is_refused():
    outcomes = ["complete response", "stable disease"] * 3
    frame = pd.DataFrame({"outcome": outcomes, "arm": ["usual care"] * 3 + ["new tablets"] * 3})
    doses = frame.assign(arm=[f"Pembrolizumab plus chemotherapy {dose} mg" for dose in (1, 2) * 3])
    for text in (
        polars_print(frame, width=26),
        ruled(["| complete | usual |", "| response | care |"] * 6, every=2),
        frame.assign(x=outcomes, z=outcomes).to_string(line_width=45),
        polars_print(doses),
        doses.to_string(max_colwidth=25),
    ):
        with pytest.raises(exactm.InputError, match="cut short or wrapped"):
            read(text, **NAMES)
    assert read(polars_print(frame.assign(remark=doses.arm)), **NAMES).counts == ((1, 2), (2, 1))


@pytest.mark.parametrize("every", [1, 5])
def test_rules_between_whole_rows_change_nothing(every):
    text = ruled(["| ill | a |", "| well | b |", "| well | a |"] * 6, every)
    assert read(text, **NAMES).counts == ((6, 0), (6, 6))


def test_empty_last_columns_shift_no_cells():
    frame = pd.DataFrame({"outcome": ["ill", "well"] * 3, "arm": ["low dose", "high dose"] * 3})
    assert read(frame.assign(site="", note="").to_string(), **NAMES).counts == ((0, 3), (3, 0))
