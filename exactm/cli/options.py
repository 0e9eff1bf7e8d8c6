"""The arguments that commands share. Each is a decorator."""

import functools
import os
import re
from collections.abc import Callable
from typing import Any

import click

from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT
from exactm.quoting import quoted
from exactm.tables.design import ALTERNATIVES
from exactm.writing.rationals import MAX_DIGITS, SHOWN_DIGITS

Command = Callable[..., Any]

_FORMAT_OF = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}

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


def sizes_option(**settings: Any) -> Callable[[Command], Command]:
    """`--sizes 10,7`, passed on as a tuple of ints. `settings` go to `click.option`."""
    return click.option(
        "--sizes",
        metavar="N1,N2,...",
        callback=parse_sizes,
        help="The size of each group.",
        **settings,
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
            if as_json:
                output_format = "json"
            elif output_format is None:
                suffix = os.path.splitext(arguments.get("output") or "")[1].lower()
                implied = _FORMAT_OF.get(suffix)
                output_format = implied if implied in formats else formats[0]
            return command(output_format=output_format, **arguments)

        return with_format

    return decorate


def parse_sizes(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    """The callback that turns `10,7` into a tuple of ints."""
    if text is None:
        return None
    parts = [part.strip() for part in text.split(",")]
    # No leading zeros: 1,000 would otherwise be read as groups of 1 and 0.
    if not all(re.fullmatch(r"0|[1-9][0-9]{0,17}", part) for part in parts):
        raise click.BadParameter(
            f"{quoted(text)} is not a list of group sizes such as 10,7 or 1000,800"
        )
    return tuple(map(int, parts))
