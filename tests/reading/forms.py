"""A pandas frame with named axes, written in each form that people bring."""

import csv
import io
import warnings

import pandas as pd

import exactm
from exactm.reading.intake import as_table
from exactm.reading.messages import naming_flags


def read(source, groups=None, sheet=None, encoding=None, **options):
    """The table in an object, or in text or bytes as the command line reads them."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", exactm.TableWarning)
        if not isinstance(source, str | bytes):
            return as_table(source, groups, **options)
        file = io.BytesIO(source.encode() if isinstance(source, str) else source)
        with naming_flags():
            return exactm.read_table(file, sheet=sheet, encoding=encoding, groups=groups, **options)


def by_label(table):
    return {
        (outcome, group): count
        for outcome, row in zip(table.outcome_names, table.counts, strict=True)
        for group, count in zip(table.group_names, row, strict=True)
    }


def cells(frame):
    return [
        [frame.index.name, *frame.columns],
        *([label, *row] for label, row in zip(frame.index, frame.to_numpy().tolist(), strict=True)),
    ]


def texts(frame):
    return [list(map(str, row)) for row in cells(frame)]


def flush(rows, left=1):
    """Columns one space apart, as R prints them. The first `left` are flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        " ".join(
            c.ljust(w) if j < left else c.rjust(w)
            for j, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    ]


def r_table(frame):
    header, *rows = texts(frame)
    rows = [header, *(["  " + row[0], *row[1:]] for row in rows)]
    return "\n".join([" " * max(len(row[0]) for row in rows) + frame.columns.name, *flush(rows)])


def r_matrix(frame):
    header, *rows = texts(frame)
    return "\n".join(flush([["", *header[1:]], *rows]))


def r_csv(frame, separator=","):
    file = io.StringIO()
    rows = [[str(row[0]), *row[1:]] for row in cells(frame)]
    rows[0] = ["", *map(str, frame.columns)][separator == " " :]
    csv.writer(file, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return file.getvalue()


def as_csv(rows):
    csv.writer(file := io.StringIO(), lineterminator="\n").writerows(rows)
    return file.getvalue()


def tibble(frame):
    header, *rows = texts(frame)
    types = ["", "<chr>", *["<int>"] * len(header[1:])]
    numbered = [[str(i), *row] for i, row in enumerate(rows, 1)]
    title = f"# A tibble: {len(rows)} × {len(header)}"
    return "\n".join([title, *flush([["", *header], types, *numbered], left=2)])


def markdown(frame):
    header, *rows = texts(frame)
    rows = [header, ["--:"] * len(header), *([f"**{row[0]}**", *row[1:]] for row in rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def with_totals(frame):
    frame = frame.assign(Total=frame.sum(axis=1))
    return pd.concat([frame, frame.sum().to_frame("Total").T]).rename_axis(frame.index.name)


def stata(frame):
    rows = cells(with_totals(frame))
    shown = [
        [f"{v:,}" if i and j else str(v) for j, v in enumerate(row)] for i, row in enumerate(rows)
    ]
    lines = [f"{r[0]:>14} |{''.join(f'{c:>13}' for c in r[1:-1])} |{r[-1]:>10}" for r in shown]
    rule = f"{'-' * 15}+{'-' * (13 * len(frame.columns) + 1)}+{'-' * 10}"
    return "\n".join(
        [f"{'':14} |{frame.columns.name:^26}", lines[0], rule, *lines[1:-1], rule, lines[-1]]
    )


def spss(frame):
    header, *rows, totals = texts(with_totals(frame))
    lines = [
        [f"{header[0]} * {frame.columns.name} Crosstabulation"],
        ["Count"],
        ["", "", frame.columns.name, *[""] * len(header[3:]), "Total"],
        ["", "", *header[1:-1], ""],
        *([header[0] * (i == 0), *row] for i, row in enumerate(rows)),
        ["Total", "", *totals[1:]],
    ]
    return "\n".join(map("\t".join, lines))


def excel(frame, **options):
    data = io.BytesIO()
    frame.to_excel(data, **options)
    return data.getvalue()


def two_levels(frame):
    return pd.concat({"id": frame}, axis=1)


def long(frame):
    return frame.stack().rename("count")


WIDE = {
    "csv": pd.DataFrame.to_csv,
    "tsv": lambda frame: frame.to_csv(sep="\t"),
    "decimal commas": lambda frame: frame.astype(float).to_csv(sep=";", decimal=","),
    "row numbers": lambda frame: frame.reset_index().to_csv(),
    "two header rows": lambda frame: two_levels(frame).to_csv(),
    "write.csv": r_csv,
    "write.table": lambda frame: r_csv(frame, " "),
    "pandas print": pd.DataFrame.to_string,
    "pandas print, row numbers": lambda f: f.rename_axis(columns=None).reset_index().to_string(),
    "pandas print, two levels": lambda frame: two_levels(frame).to_string(),
    "R table": r_table,
    "R matrix": r_matrix,
    "knitr": lambda frame: "".join(f"## {line}\n" for line in r_table(frame).split("\n")),
    "tibble": tibble,
    "markdown": markdown,
    "code fence": lambda frame: f"Here it is:\n\n```csv\n{frame.to_csv()}```\n",
    "stata": stata,
    "spss": spss,
    "json columns": pd.DataFrame.to_json,
    "json split": lambda frame: frame.to_json(orient="split"),
    "json records": lambda frame: frame.reset_index().to_json(orient="records"),
    "xlsx": excel,
    "xlsx, two levels": lambda frame: excel(two_levels(frame)),
    "frame": lambda frame: frame,
    "frame, reset": pd.DataFrame.reset_index,
    "frame, read back": lambda frame: pd.read_csv(io.StringIO(r_csv(frame)), keep_default_na=False),
    "lists": cells,
}
LONG = {
    "csv": lambda series: series.to_csv(),
    "row numbers": lambda series: series.reset_index().to_csv(),
    "count first": lambda series: series.reset_index().iloc[:, [2, 0, 1]].to_csv(index=False),
    "print": lambda series: series.to_string(name=True, dtype=True),
    "frame print": lambda series: series.reset_index().to_string(),
    "json": lambda series: series.reset_index().to_json(),
    "json of a Series": lambda series: series.to_json(),
    "xlsx": excel,
    "Series": lambda series: series,
    "MultiIndex": lambda series: series.to_frame(),
    "frame": lambda series: series.reset_index(),
    "mapping": lambda series: series.to_dict(),
}
SUBJECTS = {
    "csv": lambda frame: frame.to_csv(index=False),
    "row numbers": lambda frame: frame.to_csv(sep=";"),
    "write.table": lambda frame: frame.to_csv(
        sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC
    ),
    "print": pd.DataFrame.to_string,
    "json": lambda frame: frame.to_json(orient="records"),
    "json lines": lambda frame: frame.to_json(orient="records", lines=True),
    "json columns": pd.DataFrame.to_json,
    "xlsx": lambda frame: excel(frame, index=False),
    "frame": lambda frame: frame,
    "records": lambda frame: frame.to_dict("records"),
}
