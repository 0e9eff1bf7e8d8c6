"""`exactm power`."""

from typing import Any

import click

from exactm.cli import options
from exactm.cli.console import json_or_text, progress_bar
from exactm.error_rates.power import DRAWS, METHODS, power


def _thetas(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[Any]:
    """Each point as a list with an entry for each group: one probability, or a list of them."""
    points = []
    for text in texts:
        points.append([group.split(":") if ":" in group else group for group in text.split(",")])
    return points


@click.command()
@options.sizes_option(required=True)
@options.outcomes_option
@options.alpha_option
@click.option(
    "--theta",
    "thetas",
    metavar="T1,T2,...",
    multiple=True,
    callback=_thetas,
    help="Also give the power here. Each group's T is its probability of success, or its outcome "
    "probabilities, such as 0.5:0.3:0.2. In a design larger than 2x2, one list may stand for all "
    "groups. May be repeated.",
)
@click.option("--roc", is_flag=True, help="For 2x2, list the ROC points. JSON always has them.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="auto is exact within the limits, and simulates past them.",
)
@click.option(
    "--draws",
    type=int,
    metavar="N",
    default=DRAWS,
    show_default=True,
    help="How many tables to draw for each simulated figure of the m-test.",
)
@options.seed_option
@options.json_option
@options.work_limit_option
@options.memory_limit_option
def command(roc: bool, as_json: bool, **design: Any) -> None:
    """Power and Type I error rates of a design.

    The m-test stands beside Fisher's test and, for 2x2, Barnard's.

    \b
    Examples:
      exactm power --sizes 10,7 --alpha 0.05
      exactm power --sizes 50,50 --theta 0.2,0.5 --json
      exactm power --sizes 10,10 --outcomes 3 --theta 0.6:0.2:0.2,0.2:0.2:0.6
      exactm power --sizes 200,200,200,200,200 --outcomes 5 --seed 1
    """
    with progress_bar() as progress:
        study = power(progress=progress, **design)
        shown = json_or_text(study, as_json, roc=roc)  # this computes the power at each theta
    print(shown)
