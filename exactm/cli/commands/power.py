"""`exactm power`."""

from typing import Any

import click

from exactm.cli import options
from exactm.cli.console import print_json, progress_bar
from exactm.comparison.power import power
from exactm.tables.probabilities import as_probability
from exactm.writing.escape import quoted


def _thetas(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[Any]:
    for text in texts:
        if text.count(",") != 1:
            raise click.BadParameter(f"{quoted(text)} is not two probabilities such as 0.2,0.7")
    return [[as_probability(part, "each theta") for part in text.split(",")] for text in texts]


@click.command()
@options.sizes_option(required=True)
@options.alpha_option
@click.option(
    "--theta",
    "thetas",
    metavar="T1,T2",
    multiple=True,
    callback=_thetas,
    help="Also give the power at these chances of success. May be repeated.",
)
@click.option("--roc", is_flag=True, help="Also list the ROC points. JSON always has them.")
@options.json_option
@options.work_limit_option
@options.memory_limit_option
def command(thetas: list[Any], roc: bool, as_json: bool, **design: Any) -> None:
    """Exact size and power, beside Barnard's and Fisher's tests.

    \b
    Examples:
      exactm power --sizes 10,7 --alpha 0.05
      exactm power --sizes 50,50 --theta 0.2,0.5 --json
    """
    with progress_bar() as progress:
        study = power(progress=progress, **design)
    if as_json:
        print_json(study.to_dict(thetas))
    else:
        print(study.report(thetas, roc=roc))
