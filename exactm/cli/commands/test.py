"""`exactm test`."""

from contextlib import ExitStack
from typing import Any

import click

from exactm.cli import options, table_options
from exactm.cli.cluster import dask_client
from exactm.cli.console import json_or_text, note, progress_bar
from exactm.errors import TooLargeError
from exactm.inference.result import Result
from exactm.inference.significance import m_test
from exactm.planning.choice import METHODS
from exactm.planning.limits import MEMORY_LIMIT, WORK_LIMIT


@click.command(epilog=table_options.TABLE_HELP)
@options.alternative_option
@table_options.table_argument
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="recursion is the paper's own algorithm: the same result, far slower.",
)
@click.option(
    "--or-estimate",
    is_flag=True,
    help="Past the limits, give the result of `exactm estimate`, with --draws and --seed.",
)
@options.draws_option
@options.seed_option
@options.digits_option
@click.option("--full", is_flag=True, help="Print long fractions whole.")
@options.json_option
@click.option("--workers", type=int, metavar="N", help="Share a table past 2x2 among N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Share it on the Dask cluster at ADDRESS.")
@options.work_limit_option
@options.memory_limit_option
def command(
    or_estimate: bool,
    draws: int,
    seed: int | None,
    digits: int,
    full: bool,
    as_json: bool,
    **test: Any,
) -> None:
    """The exact p-value of a table.

    \b
    Examples:
      exactm test "2 6; 7 2"
      exactm test "15 41; 11 8" --alternative less --json
      exactm test "68 20 15 5; 119 84 54 29; 26 17 14 14; 7 94 10 16" --or-estimate
    """
    sources = map(click.get_current_context().get_parameter_source, ("draws", "seed"))
    if not or_estimate and set(sources) != {click.core.ParameterSource.DEFAULT}:
        raise click.UsageError("--draws and --seed need --or-estimate; an exact test draws nothing")
    try:
        result = _exact(**test)
    except TooLargeError:
        if not or_estimate:
            raise
    else:
        print(json_or_text(result, as_json, digits, full=full))
        return
    from exactm.cli.commands.estimate import print_estimate

    note("note: the exact test is past the limits, so this is an estimate")
    # Low limits choose the estimate. They should not refuse it as well.
    print_estimate(
        as_json,
        table=test["table"],
        alternative=test["alternative"],
        draws=draws,
        seed=seed,
        work_limit=max(test["work_limit"], WORK_LIMIT),
        memory_limit=max(test["memory_limit"], MEMORY_LIMIT),
    )


def _exact(workers: int | None, scheduler: str | None, **test: Any) -> Result:
    if scheduler is not None and workers is not None:
        raise click.UsageError("give --workers or --scheduler, not both")
    with ExitStack() as stack:
        if scheduler is not None:
            import logging

            logging.disable()  # Dask logs tracebacks as it retries; a failure has its own message
            test["workers"] = stack.enter_context(dask_client(scheduler))
        elif workers is not None:
            test["workers"] = workers
        return m_test(progress=stack.enter_context(progress_bar()), **test)
