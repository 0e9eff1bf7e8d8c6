"""The arguments that commands share. Each is a decorator."""

import functools
import os
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from exactm.cli.console import note
from exactm.errors import InputError
from exactm.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.reading.intake import as_table, looks_inline, read_inline, read_table
from exactm.reading.options import GROUPS, Reading
from exactm.tables.design import ALTERNATIVES
from exactm.tables.table import Table
from exactm.writing.escape import quoted
from exactm.writing.rationals import MAX_DIGITS, SHOWN_DIGITS

Command = Callable[..., Any]

_FORMAT_OF = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}

TABLE_HELP = (
    "TABLE is a file (CSV, TSV, text, JSON or xlsx), - for standard input, or the counts "
    'themselves: "2 6; 7 2" or "[[2,6],[7,2]]".'
)

alternative_option = click.option(
    "--alternative",
    type=click.Choice(ALTERNATIVES),
    default="two-sided",
    show_default=True,
    help="less: the first outcome is less likely in the first group. One-sided tests need 2x2.",
)
outcomes_option = click.option(
    "--outcomes", type=int, default=2, show_default=True, help="How many outcomes a trial has."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
output_option = click.option(
    "--output", "-o", metavar="FILE", help="Write to FILE instead of standard output."
)
digits_option = click.option(
    "--digits",
    type=click.IntRange(1, MAX_DIGITS),
    metavar="N",
    default=SHOWN_DIGITS,
    show_default=True,
    help="Significant digits of each decimal.",
)
draws_option = click.option(
    "--draws",
    type=int,
    metavar="N",
    default=200_000,
    show_default=True,
    help="How many tables to draw.",
)
seed_option = click.option(
    "--seed", type=int, metavar="S", help="Repeat a run. Without it, a seed is picked and reported."
)
alpha_option = click.option(
    "--alpha",
    metavar="LEVEL",
    default="0.05",
    show_default=True,
    help="Reject when p <= LEVEL, a decimal or a fraction.",
)
work_limit_option = click.option(
    "--work-limit",
    type=float,
    metavar="SECONDS",
    default=WORK_LIMIT,
    show_default=True,
    help="Refuse a job estimated to take longer on one core; inf for no limit.",
)
memory_limit_option = click.option(
    "--memory-limit",
    type=float,
    metavar="GB",
    default=MEMORY_LIMIT,
    show_default=True,
    help="Refuse a job estimated to need more in one process; inf for no limit.",
)


_READING_OPTIONS = (
    click.option(
        "--groups",
        type=click.Choice(GROUPS),
        help="Which way the groups, whose sizes are fixed, run.  [default: columns]",
    ),
    click.option(
        "--header/--no-header", default=None, help="Whether the first row holds labels, if unclear."
    ),
    click.option(
        "--row-labels/--no-row-labels",
        default=None,
        help="Whether the first column holds labels, if unclear.",
    ),
    click.option(
        "--outcome-column", metavar="NAME", help="With --group-column: each row is one subject."
    ),
    click.option("--group-column", metavar="NAME", help="The column that gives a subject's group."),
    click.option(
        "--count-column", metavar="NAME", help="With those two: each row stands for this many."
    ),
    click.option(
        "--trials",
        metavar="LABEL",
        help="This row or column holds the group sizes; the last outcome is the difference.",
    ),
    click.option(
        "--ignore",
        metavar="LABEL",
        multiple=True,
        help="Leave out this row or column. May be repeated.",
    ),
    click.option("--missing-as-zero", is_flag=True, help="Empty and NA cells are 0."),
    click.option("--sheet", metavar="NAME", help="The worksheet of an xlsx file."),
    click.option("--encoding", metavar="NAME", help="The encoding of a text file, if unclear."),
)


def sizes_option(**settings: Any) -> Callable[[Command], Command]:
    """`--sizes 10,7`, passed on as a tuple of ints. `settings` go to `click.option`."""
    return click.option(
        "--sizes", metavar="N1,N2,...", callback=_sizes, help="The size of each group.", **settings
    )


def format_options(*formats: str) -> Callable[[Command], Command]:
    """`--format`, by default the first of `formats`, and `--json` as short for `--format json`.

    Put it above `table_argument`, which needs to know the format that was settled on.
    """

    def decorate(command: Command) -> Command:
        @click.option(
            "--format",
            "output_format",
            type=click.Choice(formats),
            help=f"The form of the output.  [default: that of --output's suffix, or {formats[0]}]",
        )
        @click.option("--json", "as_json", is_flag=True, help="Short for --format json.")
        @functools.wraps(command)
        def with_format(output_format: str | None, as_json: bool, **arguments: Any) -> Any:
            if as_json and output_format not in (None, "json"):
                raise click.UsageError(f"--json contradicts --format {output_format}")
            suffix = os.path.splitext(arguments.get("output") or "")[1].lower()
            implied = _FORMAT_OF.get(suffix) if _FORMAT_OF.get(suffix) in formats else formats[0]
            chosen = "json" if as_json else output_format or implied
            return command(output_format=chosen, **arguments)

        return with_format

    return decorate


def reading_options(command: Command) -> Command:
    """How to read a table. The command gets `read`, a function from TABLE to a `Table`."""

    @functools.wraps(command)
    def with_reader(**arguments: Any) -> Any:
        names = (*Reading.__annotations__, "groups", "sheet", "encoding")
        reading = {name: arguments.pop(name) for name in names}

        def read(argument: str) -> Table:
            table = _read(argument, **reading)
            for remark in table.notes:
                note(f"note: {remark}")
            is_json = arguments.get("as_json") or arguments.get("output_format") == "json"
            if not is_json and arguments.get("output") in (None, "-"):
                table = replace(table, notes=(), warnings=())  # or the report would repeat them
            return as_table(table)

        return command(read=read, **arguments)

    for option in reversed(_READING_OPTIONS):
        option(with_reader)
    return with_reader


def table_argument(command: Command) -> Command:
    """TABLE and how to read it. The command gets `table`, a `Table` with groups in columns."""

    @click.argument("table")
    @reading_options
    @functools.wraps(command)
    def with_table(table: str, read: Callable[[str], Table], **arguments: Any) -> Any:
        return command(table=read(table), **arguments)

    return with_table


def _read(argument: str, sheet: str | None, encoding: str | None, **reading: Any) -> Table:
    if argument == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return read_table(sys.stdin.buffer, sheet=sheet, encoding=encoding, **reading)
    if looks_inline(argument) and not os.path.exists(argument):
        return read_inline(argument, **reading)
    return read_table(argument, sheet=sheet, encoding=encoding, **reading)


def _sizes(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    parts = [part.strip() for part in text.split(",")]
    # No leading zeros: 1,000 would otherwise be read as groups of 1 and 0.
    if not all(re.fullmatch(r"0|[1-9][0-9]{0,17}", part) for part in parts):
        raise click.BadParameter(
            f"{quoted(text)} is not a list of group sizes such as 10,7 or 1000,800"
        )
    return tuple(map(int, parts))
