"""`exactm estimate`."""

from typing import Any

import click

from exactm.cli import options, table_options
from exactm.cli.console import json_or_text, progress_bar


@click.command(epilog=table_options.TABLE_HELP)
@options.alternative_option
@table_options.table_argument
@options.draws_option
@options.seed_option
@click.option(
    "--confidence",
    metavar="LEVEL",
    default="0.99",
    show_default=True,
    help="The coverage of the interval.",
)
@options.json_option
@options.work_limit_option
@options.memory_limit_option
def command(as_json: bool, **test: Any) -> None:
    """A Monte Carlo p-value, for a table beyond exact reach.

    Tables are drawn under the null hypothesis. If few of them are in the tail, importance
    sampling follows, which can estimate even a tiny p-value.

    In the JSON, the p-value is `decimal`, and `log10` is its logarithm. The fields `estimate`,
    `interval`, `hits` and `ties` describe only the draws under the null hypothesis.

    \b
    Examples:
      exactm estimate "5000000 5004000; 5000000 4996000" --seed 1
      exactm estimate "68 20 15 5; 119 84 54 29; 26 17 14 14; 7 94 10 16"
      exactm estimate "15 41; 11 8" --alternative less --draws 1000000 --json
    """
    print_estimate(as_json, **test)


def print_estimate(as_json: bool, **test: Any) -> None:
    """Run `estimate` and print its result."""
    from exactm.monte_carlo.estimation import estimate

    with progress_bar() as progress:
        result = estimate(progress=progress, **test)
    print(json_or_text(result, as_json))
