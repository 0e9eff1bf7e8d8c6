"""`exactm simulate`."""

import csv
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from exactm.cli import options
from exactm.cli.console import note, output_stream, print_json_tables, progress_bar
from exactm.tables.table import inline
from exactm.writing.grid import text_grid

if TYPE_CHECKING:
    from exactm.monte_carlo.simulation import Simulation


@click.command()
@options.sizes_option(required=True)
@options.outcomes_option
@options.alternative_option
@click.option(
    "--under",
    type=click.Choice(["null", "alternative"]),
    default="null",
    show_default=True,
    help="Under the alternative, each group has its own outcome probabilities.",
)
@options.draws_option
@options.seed_option
@click.option("--each", is_flag=True, help="List every draw in turn, instead of counting them.")
@options.format_options("text", "csv", "json")
@options.output_option
@options.work_limit_option
@options.memory_limit_option
def command(each: bool, output_format: str, output: str | None, **design: Any) -> None:
    """Random tables, drawn as in the paper, with their counts.

    \b
    Examples:
      exactm simulate --sizes 10,7 --seed 1
      exactm simulate --sizes 5,5,5 --outcomes 3 --under alternative --draws 10 --each
    """
    from exactm.monte_carlo.simulation import simulate

    with output_stream(output) as file:
        with progress_bar() as progress:
            simulation = simulate(progress=progress, **design)
        header = ["table"] if each else ["table", "count", "frequency"]
        rows = _rows(simulation, each)
        if output_format == "json":
            names = "sizes", "outcomes", "alternative", "under", "draws"
            head = {name: design[name] for name in names} | {"seed": simulation.seed}
            print_json_tables(head, (dict(zip(header, row, strict=True)) for row in rows), file)
            return
        lines = ([inline(table), *map(str, rest)] for table, *rest in rows)
        if output_format == "csv":
            if design["seed"] is None:
                note(f"the seed is {simulation.seed}")
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            writer.writerows(lines)
            return
        print(simulation, end="\n\n", file=file)
        if each:
            for line in lines:
                print(*line, file=file)
        else:
            print(text_grid([header, *lines], left=3), file=file)


def _rows(simulation: "Simulation", each: bool) -> Iterator[list[Any]]:
    """Each draw in turn, or each distinct table with its count and its frequency."""
    if each:
        for drawn in simulation.tables:
            yield [drawn.tolist()]
    else:
        for table, count in simulation.counts().items():
            yield [table, count, count / len(simulation.tables)]
