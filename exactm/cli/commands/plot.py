"""`exactm plot`."""

from pathlib import Path
from typing import Any

import click

import exactm
from exactm.cli import options, table_options
from exactm.cli.console import note
from exactm.errors import InputError
from exactm.quoting import quoted
from exactm.writing.atomic import atomic_file

_FORMATS = ("png", "svg", "pdf")

_sizes_option = options.sizes_option(default="10,7", show_default=True)


def _figure_options(command: options.Command) -> options.Command:
    output = click.option(
        "--output", "-o", metavar="FILE", required=True, help="A .png, .svg or .pdf file."
    )
    return output(options.work_limit_option(options.memory_limit_option(command)))


@click.group()
def command() -> None:
    """The paper's figures and two more, from exact values. Needs Matplotlib.

    \b
    Examples:
      exactm plot tail "2 6; 7 2" -o tail.png
      exactm plot roc --sizes 10,7 --seed 1 -o figure2.pdf
    """


@command.command()
@_sizes_option
@_figure_options
def surfaces(**arguments: Any) -> None:
    """The paper's Figure 1: both probability surfaces.

    \b
    Example:
      exactm plot surfaces --sizes 10,7 -o figure1.png
    """
    _save("plot_surfaces", **arguments)


@command.command()
@_sizes_option
@options.draws_option
@options.seed_option
@_figure_options
def roc(**arguments: Any) -> None:
    """The paper's Figure 2: ROC curves and power.

    Below the exact curves is the error of a simulation, unless --draws is 0.

    \b
    Example:
      exactm plot roc --sizes 10,7 --seed 1 -o figure2.png
    """
    _save("plot_roc", **arguments)


@command.command()
@_sizes_option
@options.alpha_option
@_figure_options
def size(**arguments: Any) -> None:
    """The Type I error rate against the probability of success.

    \b
    Example:
      exactm plot size --sizes 10,7 --alpha 0.05 -o size.png
    """
    _save("plot_size", **arguments)


@command.command(epilog=table_options.TABLE_HELP)
@options.alternative_option
@table_options.table_argument
@_figure_options
def tail(**arguments: Any) -> None:
    """A 2x2 table among all of its design, with its tail and ties.

    \b
    Example:
      exactm plot tail "2 6; 7 2" -o tail.png
    """
    _save("plot_tail", **arguments)


def _save(plot: str, output: str, **arguments: Any) -> None:
    kind = Path(output).suffix[1:].lower()
    if kind not in _FORMATS:
        raise InputError(f"the output must end in .png, .svg or .pdf, not {quoted(output, 200)}")
    with atomic_file(output) as file:
        getattr(exactm, plot)(**arguments).savefig(file, format=kind)
    note(f"wrote {output}")
