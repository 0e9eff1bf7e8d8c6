"""`exactm explore`."""

from typing import Any

import click

from exactm.cli import options, table_options
from exactm.cli.console import note
from exactm.figures.explorer.page import explore


@click.command(epilog=table_options.TABLE_HELP)
@options.alternative_option
@options.alpha_option
@table_options.table_argument
@click.option(
    "--output", "-o", metavar="FILE", required=True, help="An .html file, or - for standard output."
)
def command(output: str, **arguments: Any) -> None:
    """A web page on which to play with the test of a 2x2 table.

    The page is one file, which needs no network, server or Python. A group may have up to 200
    trials.

    \b
    Examples:
      exactm explore "2 6; 7 2" --output explorer.html
      exactm explore trial.csv --alternative less --alpha 0.01 -o trial.html
    """
    explorer = explore(**arguments)
    if output == "-":
        click.echo(explorer.html().encode(), nl=False)
    else:
        explorer.save(output)
        note(f"wrote {output}; open it in a browser")
