"""TABLE, and the options that say how to read it."""

import functools
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from exactm.cli.console import note
from exactm.cli.options import Command
from exactm.errors import InputError
from exactm.reading.intake import as_table, read_table, read_typed
from exactm.reading.messages import naming_flags
from exactm.reading.options import GROUPS, Reading
from exactm.tables.table import Table

TABLE_HELP = (
    "TABLE is a file (CSV, TSV, text, JSON or xlsx), - for standard input, or the counts "
    'themselves: "2 6; 7 2", "[[2,6],[7,2]]", "matrix(c(2,7,6,2), nrow=2)" or "2/9 6/8".'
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


def reading_options(command: Command) -> Command:
    """How to read a table. The command gets `read`, a function from TABLE to a `Table`."""

    @functools.wraps(command)
    def with_reader(**arguments: Any) -> Any:
        names = (*Reading.__annotations__, "groups", "sheet", "encoding")
        reading = {name: arguments.pop(name) for name in names}

        def read(argument: str) -> Table:
            with naming_flags():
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
    if os.path.lexists(argument):
        return read_table(argument, sheet=sheet, encoding=encoding, **reading)
    return read_typed(argument, **reading)
