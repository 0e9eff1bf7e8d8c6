import csv
import json
from collections import Counter
from math import prod

import numpy as np
import pytest
from scipy import stats

import exactm
from tests import brute_force


def fit(simulation, probabilities):
    """The p-value of a chi-squared test of the frequencies, with rare tables pooled."""
    counts, draws = simulation.counts(), len(simulation.tables)
    assert set(counts) <= set(probabilities)
    observed, expected = Counter(), Counter()
    for table, probability in probabilities.items():
        pool = table if probability * draws >= 20 else "rare"
        observed[pool] += counts.get(table, 0)
        expected[pool] += float(probability * draws)
    return stats.chisquare(list(observed.values()), list(expected.values())).pvalue


def exact(sizes, outcomes=2, alternative="two-sided"):
    return {t: p for t, (p, _, _) in brute_force.design(sizes, outcomes, alternative).items()}


@pytest.mark.parametrize(
    "design",
    [((10, 7),), ((10, 7), 2, "less"), ((10, 7), 2, "greater"), ((3, 0, 2, 2), 3), ((2, 3), 4)],
)
def test_null_frequencies_fit_the_exact_distribution(design):
    assert fit(exactm.simulate(*design, seed=1), exact(*design)) > 0.001


@pytest.mark.parametrize("design", [((10, 7),), ((3, 2, 2), 3)])
def test_independent_groups_make_every_table_equally_likely(design):
    simulation, null = exactm.simulate(*design, under="alternative", seed=1), exact(*design)
    assert fit(simulation, dict.fromkeys(null, 1 / len(null))) > 0.001
    assert fit(simulation, null) < 1e-100


def test_the_alternative_of_less_is_the_null_of_greater():
    simulation = exactm.simulate((10, 7), 2, "less", under="alternative", seed=1)
    assert fit(simulation, exact((10, 7), 2, "greater")) > 0.001


def test_huge_groups_keep_their_sizes_and_a_uniform_margin():
    sizes = 10**15, 4 * 10**9, 3
    tables = exactm.simulate(sizes, draws=20_000, seed=1).tables
    assert (tables.sum(axis=1) == sizes).all()
    assert stats.kstest(tables[:, 0].sum(axis=1) / sum(sizes), "uniform").pvalue > 0.001


def test_the_widest_table():
    assert prod(exactm.simulate([1] * 5000, draws=7, seed=1).tables.shape) == 70_000


def test_a_picked_seed_repeats_the_run():
    first = exactm.simulate((10, 7), draws=500)
    assert np.array_equal(first.tables, exactm.simulate((10, 7), draws=500, seed=first.seed).tables)
    assert not np.array_equal(first.tables, exactm.simulate((10, 7), draws=500).tables)


def test_every_format_holds_the_same_draws(run, tmp_path):
    arguments = "simulate", "--sizes", "3,2", "--draws", 50
    done = run(*arguments, "--each", "--format", "csv")
    seed = int(done.stderr.split()[-1])
    tables = exactm.simulate((3, 2), draws=50, seed=seed).tables.tolist()
    inline = [f"{a} {b}; {c} {d}" for (a, b), (c, d) in tables]
    assert [row["table"] for row in csv.DictReader(done.stdout.splitlines())] == inline
    assert run(*arguments, "--seed", seed, "--each").stdout.splitlines()[-50:] == inline

    run(*arguments, "--seed", seed, "--json", "-o", tmp_path / "draws.json")
    document = json.loads((tmp_path / "draws.json").read_text())
    assert (document["seed"], document["draws"]) == (seed, 50)
    assert sum(entry["count"] for entry in document["tables"]) == 50
    for entry in document["tables"]:
        assert entry["count"] == tables.count(entry["table"]) == round(entry["frequency"] * 50)
    last = run(*arguments, "--seed", seed).stdout.splitlines()[-1].split()
    assert (" ".join(last[:4]), int(last[4])) == (max(inline), inline.count(max(inline)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"draws": 0}, "at least 1"),
        ({"draws": 2.5}, "fractional"),
        ({"draws": 10**12}, "work limit"),
        ({"seed": -1}, "seed"),
        ({"seed": "1"}, "seed"),
        ({"seed": True}, "seed"),
        ({"under": "both"}, "null, alternative"),
        ({"outcomes": 3, "alternative": "less"}, "2x2"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(exactm.InputError, match=cause):
        exactm.simulate((10, 7), **options)
