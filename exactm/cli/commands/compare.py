"""`exactm compare`."""

from typing import Any

import click

from exactm.cli import options, table_options
from exactm.cli.console import json_or_text, progress_bar
from exactm.comparison.compare import compare


@click.command(epilog=table_options.TABLE_HELP)
@table_options.table_argument
@options.draws_option
@options.seed_option
@options.digits_option
@options.json_option
@options.work_limit_option
@options.memory_limit_option
def command(as_json: bool, **request: Any) -> None:
    """Second opinions on a table: Fisher, Barnard and Bayes.

    A p-value that is past the limits is estimated, and labelled so.

    \b
    Examples:
      exactm compare "2 6; 7 2"
      exactm compare "7 2 3; 3 7 3; 3 4 7" --json
    """
    with progress_bar() as progress:
        comparison = compare(progress=progress, **request)
    print(json_or_text(comparison, as_json))
