"""`exactm simulate`."""

import csv
from typing import Any

import click

from exactm.cli import options
from exactm.cli.console import note, output_stream, print_json_tables, progress_bar
from exactm.tables.table import inline
from exactm.writing.grid import text_grid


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
        draws = len(simulation.tables)
        if each:
            header = ["table"]
            rows: Any = ([table.tolist()] for table in simulation.tables)
        else:
            header = ["table", "count", "frequency"]
            rows = ([table, count, count / draws] for table, count in simulation.counts().items())

        if output_format == "json":
            names = "sizes", "outcomes", "alternative", "under", "draws"
            head = {name: design[name] for name in names} | {"seed": simulation.seed}
            print_json_tables(head, (dict(zip(header, row, strict=True)) for row in rows), file)
            return
        lines = ([inline(table), *map(str, rest)] for table, *rest in rows)
        if output_format == "text":
            print(simulation, end="\n\n", file=file)
            for text in (line[0] for line in lines) if each else [text_grid([header, *lines], 3)]:
                print(text, file=file)
            return
        if design["seed"] is None:
            note(f"the seed is {simulation.seed}")
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(lines)
