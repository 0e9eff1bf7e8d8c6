"""`exactm verify`."""

import sys
from contextlib import ExitStack
from typing import Any

import click

from exactm.cli import options
from exactm.cli.console import output_stream, print_json, progress_bar
from exactm.conformance.catalogue import ADAPTERS, SUITE_NAMES

_PROTOCOL = """\b
COMMAND reads requests and writes replies, one JSON object on each line:
  {"id": "m1", "table": [[2, 6], [7, 2]], "alternative": "two-sided"}
  {"id": "m1", "pvalue": 0.02389505918917684}
Rows are outcomes and columns are groups. "pvalue" may be a decimal or a
fraction in a string; or reply with "log_pvalue", "error" or "skip".
"""


@click.command(epilog=_PROTOCOL, context_settings={"allow_interspersed_args": False})
@click.argument("words", nargs=-1, metavar="[-- COMMAND...]")
@click.option("--adapter", type=click.Choice(ADAPTERS), help="Run a shipped adapter as COMMAND.")
@click.option("--answers", metavar="FILE", help="Check stored answers: JSON Lines, JSON or CSV.")
@click.option(
    "--suite",
    multiple=True,
    metavar="NAME",
    help=f"One of {', '.join(SUITE_NAMES)}; may be repeated.",
)
@click.option("--vectors", metavar="FILE", help="Cases that `exactm vectors` wrote.")
@click.option("--rtol", metavar="NUMBER", help="The relative error allowed.  [default: 1e-9]")
@click.option("--exact", is_flag=True, help="Allow no error at all.")
@options.alpha_option
@click.option("--known-failures", metavar="FILE", help="Ids that may fail, one on each line.")
@click.option("--save-failures", metavar="FILE", help="Write this run's failures as such a list.")
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    default=30,
    show_default=True,
    help="How long to wait for each reply.",
)
@options.json_option
@click.option("--junit", metavar="FILE", help="Also write JUnit XML to FILE.")
@click.option(
    "--print-adapter", type=click.Choice(ADAPTERS), help="Print an adapter to start from, and exit."
)
@options.work_limit_option
def command(
    words: tuple[str, ...],
    adapter: str | None,
    print_adapter: str | None,
    as_json: bool,
    junit: str | None,
    save_failures: str | None,
    **choices: Any,
) -> None:
    """Test another implementation, and diagnose its faults.

    Exits with 0 only if something was checked and nothing failed.

    \b
    Examples:
      exactm verify --print-adapter python > adapter.py
      exactm verify -- python adapter.py
      exactm verify --adapter mtest --suite all
      exactm verify --answers answers.csv
    """
    if print_adapter:
        print(ADAPTERS[print_adapter][1].read_text(encoding="utf-8"), end="")
        return
    if bool(words) + (adapter is not None) + (choices["answers"] is not None) != 1:
        raise click.UsageError("give one of -- COMMAND, --adapter and --answers")
    if choices["exact"] and choices["rtol"] is not None:
        raise click.UsageError("give --exact or --rtol, not both")
    if "-" in (junit, save_failures):
        raise click.UsageError("--junit and --save-failures need a file; the report is the output")
    from exactm.conformance.verifier.run import verify

    given = {name: value for name, value in choices.items() if value not in (None, ())}
    with ExitStack() as stack:
        # Opened first, so that a path that cannot be written does not cost a whole run.
        xml, ids = (
            path and stack.enter_context(output_stream(path)) for path in (junit, save_failures)
        )
        with progress_bar() as progress:
            report = verify(
                ADAPTERS[adapter] if adapter else words or None, progress=progress, **given
            )
        if xml:
            xml.write(report.to_junit())
        if ids:
            ids.write(report.to_known_failures())
    if as_json:
        print_json(report.to_dict())
    else:
        print(report)
    sys.exit(0 if report.ok else 1)
