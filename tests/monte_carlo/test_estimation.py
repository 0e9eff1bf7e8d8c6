import json
import math
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import exactm
from exactm.cli.main import exactm as cli
from exactm.monte_carlo.rate import clopper_pearson
from tests import brute_force

KNOWN = json.loads((Path(__file__).parents[1] / "known_answers.json").read_text())
MILLION = 10**6


@pytest.mark.parametrize(
    ("table", "alternative"),
    [
        (((8, 4), (2, 7)), "two-sided"),
        (((1, 0, 3, 1), (0, 2, 0, 3)), "two-sided"),
        (((3, 0), (0, 2), (1, 2)), "two-sided"),
        (((0, 3), (0, 4)), "two-sided"),
        (((2, 3), (18, 17)), "less"),
        (((4, 4), (6, 6)), "less"),
        (((5, 2), (5, 5)), "greater"),
    ],
)
def test_hits_and_ties_are_those_of_the_same_draws_by_brute_force(table, alternative):
    sizes = tuple(map(sum, zip(*table, strict=True)))
    answers = brute_force.design(sizes, len(table), alternative)
    counts = exactm.simulate(sizes, len(table), alternative, draws=40_000, seed=5).counts()
    result = exactm.estimate(table, alternative, draws=40_000, seed=5)
    observed = answers[table][0]
    assert result.hits == sum(n for drawn, n in counts.items() if answers[drawn][0] <= observed)
    assert result.ties == sum(n for drawn, n in counts.items() if answers[drawn][0] == observed) > 0
    assert result.estimate == (result.hits + 1) / 40_001


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: f"{case['source']}, {case['alternative']}")
def test_the_interval_holds_each_known_pvalue(case):
    result = exactm.estimate(
        case["table"], case["alternative"], draws=20_000, seed=1, confidence=0.9999
    )
    low, high = result.interval
    assert low <= float(case["decimal"]) <= high
    assert low <= result.estimate <= high
    assert result.estimate > 0


@pytest.mark.parametrize("alternative", ["less", "greater"])
@pytest.mark.parametrize(
    "table",
    [
        [[MILLION, MILLION], [MILLION, MILLION]],
        [[MILLION, 3 * MILLION + 3000], [MILLION, 3 * MILLION]],
        [[27, 1406551982], [52, 2642326796]],
    ],
)
def test_one_sided_millions_agree_with_scipys_hypergeometric_tail(table, alternative):
    def null_chance(counts):
        """The chance of θ1 > θ2 given the table, to which P⁻ is proportional."""
        (x, y), (f1, f2) = counts if alternative == "less" else [row[::-1] for row in counts]
        total, first, steps = x + y + f1 + f2 + 2, x + f1 + 1, x + y + 1
        mean = steps * first / total
        reach = 10 + 9 * math.sqrt(min(mean, first - mean))
        if abs(x - mean) > reach:
            return float(x > mean)
        k = np.arange(max(int(mean - reach), 0), int(mean + reach))
        terms = np.exp(stats.hypergeom.logpmf(k, total, first, steps))
        return terms[k <= x].sum() / terms.sum()

    draws = 20_000 if table[0][0] > 100 else 500
    tables = exactm.simulate(np.sum(table, axis=0), 2, alternative, draws=draws, seed=3).tables
    result = exactm.estimate(table, alternative, draws=draws, seed=3)
    cutoff = null_chance(table) * (1 - 1e-7)
    assert result.hits - result.ties == sum(null_chance(t) < cutoff for t in tables.tolist()) > 0


@pytest.mark.parametrize(
    ("size", "outcomes", "groups"), [(5 * MILLION, 2, 2), (3000, 2, 16), (MILLION, 5, 5)]
)
def test_large_two_sided_tables_agree_with_scipys_log_gamma(size, outcomes, groups):
    def log_weights(tables):
        rows = special.gammaln(tables.sum(axis=-1) + 1).sum(axis=-1)
        return rows - special.gammaln(tables + 1).sum(axis=(-2, -1))

    table = np.random.default_rng(0).multinomial(size, [1 / outcomes] * outcomes, groups).T
    tables = exactm.simulate([size] * groups, outcomes, draws=20_000, seed=1).tables
    hits = exactm.estimate(table, draws=20_000, seed=1).hits
    assert 0 < hits == (log_weights(tables) <= log_weights(table)).sum() < 20_000


@given(st.data(), st.sampled_from([1, 2, 10, 1000, 200_000, 10**8]), st.sampled_from([50, 95, 99]))
def test_the_interval_is_scipys_beta_quantiles(data, draws, percent):
    hits, risk = data.draw(st.integers(0, draws)), (100 - percent) / 200
    low = stats.beta.ppf(risk, hits, draws - hits + 1) if hits else 0
    high = stats.beta.isf(risk, hits + 1, draws - hits) if hits < draws else 1
    assert clopper_pearson(hits, draws, mpq(percent, 100)) == pytest.approx(
        (low, high), rel=1e-7, abs=0
    )


def test_a_refused_table_gets_a_labelled_estimate_and_never_zero(run):
    table = "[[1,78],[1406551982,2642326796]]"
    text = run("estimate", table, "--seed", 1, "--draws", 1000).stdout
    assert "not an exact p-value" in text
    assert "approximate" in text
    document = json.loads(run("estimate", table, "--json").stdout)
    low, high = document["interval"]
    assert low == 0 < document["estimate"] < high == pytest.approx(1 - 0.005 ** (1 / 200_000))


def test_the_json_says_first_which_field_is_the_pvalue_and_has_the_labels():
    table = exactm.Table(((2, 6), (7, 2)), ("cured", "ill"), ("A", "B"))
    document = exactm.estimate(table, draws=2000, seed=1).to_dict()
    assert next(iter(document.values())).startswith("The estimated p-value is 'decimal'")
    assert (document["outcomes"], document["groups"]) == (["cured", "ill"], ["A", "B"])


def test_the_reported_seed_repeats_the_run(run):
    arguments = (
        "estimate",
        "2 7; 6 2",
        "--groups",
        "rows",
        "--alternative",
        "greater",
        "--draws",
        999,
    )
    document = json.loads(run(*arguments, "--json").stdout)
    again = exactm.estimate([[2, 6], [7, 2]], "greater", draws=999, seed=document["seed"])
    assert document == again.to_dict()
    assert "excludes equality" in repr(again)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"confidence": 1}, "below 1"),
        ({"confidence": 0.05}, "at least 0.5"),
        ({"confidence": 95}, "from 0 to 1"),
        ({"draws": -3}, "negative"),
        ({"draws": 10**11}, "fewer draws"),
        ({"work_limit": "long"}, "positive number"),
        ({"alternative": "less"}, "2x2"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(exactm.InputError, match=cause):
        exactm.estimate([[1, 2, 3], [4, 5, 6]], **options)


def test_too_many_close_comparisons_are_refused_before_they_start():
    with pytest.raises(exactm.TooLargeError, match="nearly tied"):
        exactm.estimate([[4, 10**15], [6, 10**15]], "less", draws=MILLION, seed=1)


def test_a_common_pvalue_comes_from_the_plain_draws():
    result = exactm.estimate([[2, 6], [7, 2]], draws=20_000, seed=1)
    assert (result.sampler, result.trusted, result.weighted_draws) == ("plain", True, 0)
    assert [10**x for x in (result.log10, *result.log10_interval)] == pytest.approx(
        [result.estimate, *result.interval]
    )
    assert result.decimal == f"{result.estimate:.1e}"
    assert "Clopper-Pearson" in repr(result)


@pytest.mark.parametrize(
    ("value", "reach", "decimal"),
    [
        ("5.662e-2", 0.024, "5.7e-02"),
        ("1.234e-500", 0.02, "1.23e-500"),
        ("1.234e-500", 0.25, "1.2e-500"),
        ("8.76e-20", 0.25, "9e-20"),
        ("9.98e-20", 0.02, "1.0e-19"),
        ("3.21e-7", 1e9, "3e-07"),
    ],
)
def test_the_decimal_has_no_more_digits_than_the_interval_supports(value, reach, decimal):
    log10, margin = float(Decimal(value).log10()), math.log10(1 + reach)
    any_result = exactm.estimate([[1, 1], [1, 1]], draws=1)
    result = replace(any_result, log10=log10, log10_interval=(log10 - margin, log10 + margin))
    assert result.decimal == decimal


def test_an_estimate_carries_the_cautions_of_the_exact_test():
    table = [[520, 500], [480, 500]]
    result = exactm.estimate(table, "less", draws=20_000, seed=1)
    assert result.cautions == exactm.m_test(table, "less").cautions != ()
    assert result.to_dict()["cautions"] == list(result.cautions)
    assert f"Caution: {result.cautions[0]}" in repr(result)


def test_a_refusal_states_the_certain_bounds():
    with pytest.raises(exactm.TooLargeError, match=r"certainly between 0\.0046 and 0\.21"):
        exactm.estimate([[2, 6], [7, 2]], draws=10**11)


def test_row_sums_that_could_overflow_are_refused():
    with pytest.raises(exactm.TooLargeError, match="2\\^63"):
        exactm.estimate(exactm.Table(((10**15,) * 5000,) * 2), draws=1)


def command(*arguments):
    return CliRunner().invoke(cli, [*map(str, arguments)])


def test_or_estimate_is_exact_within_the_limits():
    assert command("test", "2 6; 7 2", "--or-estimate").output == command("test", "2 6; 7 2").output
    assert "need --or-estimate" in command("test", "2 6; 7 2", "--seed", 1).stderr


@pytest.mark.parametrize("limit", ["--work-limit", "--memory-limit"])
@pytest.mark.parametrize("form", [["--json"], []])
def test_or_estimate_past_the_limits_is_the_estimate(limit, form):
    table = ["500 500; 530 470", "--groups", "rows", "--alternative", "less", *form]
    refusal = command("test", *table, limit, 1e-12)
    assert refusal.exit_code == 2
    assert "--or-estimate" in refusal.stderr
    table += ["--seed", 1, "--draws", 5000]
    done = command("test", *table, "--or-estimate", limit, 1e-12)
    assert (done.exit_code, done.stdout) == (0, command("estimate", *table).stdout)
    assert "Monte Carlo" in done.stdout
    assert "this is an estimate" in done.stderr
