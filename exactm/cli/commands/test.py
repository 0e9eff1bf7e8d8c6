"""`exactm test`."""

from contextlib import ExitStack
from typing import Any

import click

from exactm.cli import options
from exactm.cli.cluster import dask_executor
from exactm.cli.console import print_json, progress_bar
from exactm.engines.choice import METHODS
from exactm.inference.significance import m_test


@click.command(epilog=options.TABLE_HELP)
@options.alternative_option
@options.table_argument
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="recursion is the paper's own algorithm: the same result, far slower.",
)
@options.digits_option
@click.option("--full", is_flag=True, help="Print long fractions whole.")
@options.json_option
@click.option("--workers", type=int, metavar="N", help="Share a table past 2x2 among N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Share it on the Dask cluster at ADDRESS.")
@options.work_limit_option
@options.memory_limit_option
def command(
    digits: int, full: bool, as_json: bool, workers: int | None, scheduler: str | None, **test: Any
) -> None:
    """The exact p-value of a table.

    \b
    Examples:
      exactm test "2 6; 7 2"
      exactm test "15 41; 11 8" --alternative less --json
    """
    if scheduler is not None and workers is not None:
        raise click.UsageError("give --workers or --scheduler, not both")
    with ExitStack() as stack:
        if scheduler is not None:
            import logging

            logging.disable()  # Dask logs tracebacks as it retries; a failure has its own message
            test["workers"] = stack.enter_context(dask_executor(scheduler))
        elif workers is not None:
            test["workers"] = workers
        result = m_test(progress=stack.enter_context(progress_bar()), **test)
    if as_json:
        print_json(result.to_dict(digits))
    else:
        print(result.report(digits, full=full))
