"""Importance sampling, from its densities to its intervals."""

import json
import math
from collections import Counter
from itertools import islice, product
from pathlib import Path

import mpmath
import numpy as np
import pytest
from gmpy2 import mpq
from scipy import stats

import exactm
from exactm.monte_carlo import densities
from exactm.monte_carlo.importance import lines
from exactm.monte_carlo.importance import sampler as weighted
from exactm.monte_carlo.importance.urn import Draws, Urn
from exactm.planning.limits import DEFAULT_LIMITS
from exactm.tables.design import Design
from tests import brute_force
from tests.monte_carlo import tiny_pvalues

# Their log10 is from a separate prototype of the sampler, with 200,000 draws or more.
REAL = json.loads((Path(__file__).parents[1] / "real_tables.json").read_text())
SETTINGS = np.array([[-1.0], [-0.5], [-1], [0], [1], [1]])


@pytest.fixture(autouse=True)
def _underflow_is_expected():
    with np.errstate(all="ignore"):
        yield


def log_probability(table):
    """Dirichlet's integral, in mpmath."""
    d, sizes = len(table), [sum(column) for column in zip(*table, strict=True)]
    above, below = [d - 1, *sizes, *map(sum, table)], [sum(sizes) + d - 1, *np.ravel(table)]
    with mpmath.workprec(200):
        terms = [mpmath.loggamma(int(n) + 1) for n in above + below]
        return sum(terms[: len(above)]) - sum(terms[len(above) :])


def holds(result, log10):
    return result.log10_interval[0] <= log10 <= result.log10_interval[1]


@pytest.mark.parametrize("size", [3, 1000, 10**9, 10**15])
@pytest.mark.parametrize("concentration", [0.05, 1, 1e6, 1e14])
def test_log_probabilities_keep_their_allowance(size, concentration):
    generator = np.random.default_rng(1)
    for outcomes, groups in [(2, 2), (2, 2), (3, 2), (2, 5), (6, 6)]:
        shares = generator.dirichlet([concentration] * outcomes, groups)
        table = generator.multinomial(size, shares).T.tolist()
        line = lines.TwoSidedLines(table)
        found = densities.log_hypergeometric(np.array(table)[:, :, None])[0] + line.log_scale
        assert abs(found - log_probability(table)) < line.error


@pytest.mark.parametrize("fineness", [2, 32])
@pytest.mark.parametrize(("n1", "n2"), [(0, 5), (7, 9), (300, 10**9), (30_000, 40_000)])
def test_the_one_sided_guide_keeps_its_allowance(n1, n2, fineness):
    x = n1 // 3
    for deviations in (-2, 0, 0.3, 1, 2, 5, 30):
        y = min(max(round(n2 / 3 + deviations * n2 * 0.6 / math.sqrt(n1 + 1)), 0), n2)
        table = [[x, y], [n1 - x, n2 - y]]
        exact = stats.hypergeom.logcdf(x, n1 + n2 + 2, x + y + 1, n1 + 1)
        found = densities.log_less_chance(np.array(table)[:, :, None], fineness)[0]
        assert abs(found - exact) < 0.1 / fineness**2


def test_the_urn_draws_each_table_as_often_as_it_says():
    design, draws = Design((1, 2, 2), 3), 100_000
    urn = Urn(design, np.random.default_rng(1))
    drawn = urn.draw(SETTINGS, draws)
    pairs = np.sort([drawn.first, drawn.second], axis=0)
    seen = Counter(map(tuple, np.vstack([drawn.tables[:, :2].reshape(6, -1), pairs]).T.tolist()))
    chances = Counter()
    for table, (first, second) in product(
        brute_force.tables((1, 2, 2), 3), [(0, 1), (0, 2), (1, 2)]
    ):
        if table[second][-1] == 0:
            one = Draws(np.array(table)[:, :, None], np.array([first]), np.array([second]))
            key = (*np.array(table)[:, :2].ravel(), first, second)
            pair_chance = table[first][-1] / (2 * 2)
            chances[key] += pair_chance * math.exp(urn.log_density(SETTINGS, one)[0])
    assert chances.total() == pytest.approx(1)
    expected = np.array(list(chances.values())) * draws / chances.total()
    assert stats.chisquare([seen[key] for key in chances], expected).pvalue > 1e-4


@pytest.mark.parametrize("margin", [0, 3])
@pytest.mark.parametrize(
    ("table", "alternative"),
    [
        (((8, 1), (2, 9)), "two-sided"),
        (((5, 5), (5, 5)), "two-sided"),
        (((3, 0, 1), (0, 0, 3), (1, 0, 1)), "two-sided"),
        (((4, 0, 2), (0, 3, 1)), "two-sided"),
        (((2, 6), (9, 2)), "less"),
        (((6, 1), (2, 7)), "less"),
        (((0, 7), (0, 3)), "less"),
    ],
)
def test_the_mean_weight_is_the_pvalue_wherever_doubles_put_the_edge(table, alternative, margin):
    sampler = weighted.ImportanceSampler(table, alternative == "two-sided", 1, DEFAULT_LIMITS)
    sampler._lines.level += margin
    logs = np.concatenate([sampler._weigh(SETTINGS, exactly=True)[1] for _ in range(5)])
    weights = np.exp(logs + sampler._lines.log_scale)
    pvalue = brute_force.answer(table, alternative)[1]
    assert abs(weights.mean() - pvalue) < 4 * stats.sem(weights) < 0.25 * pvalue


def test_coverage_on_tables_of_all_shapes(monkeypatch):
    monkeypatch.setattr(weighted, "_BATCH", 1000)  # for a quicker pilot
    cases = list(islice(tiny_pvalues.tables(seed=3, scale=0.45), len(tiny_pvalues.SHAPES)))
    errors = []
    for table, alternative, exact in cases:
        result = exactm.estimate(table, alternative, draws=2000, seed=1)
        assert result.log10_bounds[0] <= exact <= result.log10_bounds[1]
        assert result.trusted
        errors.append(abs(result.log10 - exact) / np.ptp(result.log10_interval))
        assert holds(result, exact) or errors[-1] < 0.8
    assert np.median(errors) < 0.25  # it is 0.13 for a 99% interval of a normal error


@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_far_below_the_range_of_doubles(alternative):
    table = [[1010, 45], [30, 990]]
    result = exactm.estimate(table, alternative, draws=2000, seed=1, confidence=0.9999)
    exact = exactm.m_test(table, alternative)
    assert exact.log10 < -480
    assert (result.sampler, result.hits, result.estimate) == ("weighted", 0, 1 / 2001)
    assert holds(result, exact.log10)
    assert np.ptp(result.log10_interval) < 0.1
    assert result.decimal.partition("e")[2] == exact.decimal().partition("e")[2]


def test_billions_that_differ_in_all_but_a_few():
    n, table = 10**9, [[10**9 - 2, 1], [2, 10**9 - 1]]
    observed = log_probability(table)
    corner = (log_probability([[n - i, j], [i, n - j]]) for i in range(6) for j in range(6))
    with mpmath.workprec(200):
        exact = mpmath.log10(2 * sum(mpmath.exp(p) for p in corner if p <= observed + 1e-20))
    result = exactm.estimate(table, draws=2000, seed=1, confidence=0.9999)
    assert result.trusted
    assert holds(result, exact)


def test_a_real_table_of_sixteen_cells():
    case = next(case for case in REAL if case["name"] == "HairEyeColor")
    result = exactm.estimate(case["table"], draws=2000, seed=1, confidence=0.9999)
    assert holds(result, case["log10"])
    assert result.to_dict()["log10_interval_kind"] == "approximate"


def test_when_a_few_weights_dominate_the_bounds_lead(monkeypatch):
    monkeypatch.setattr(weighted, "fitted", lambda *_: SETTINGS - 3)
    monkeypatch.setattr(weighted, "_MOST_SECONDS", 1e-9)
    table = [[100 if i == j else 9 for i in range(5)] for j in range(5)]
    result = exactm.estimate(table, draws=2000, seed=1)
    assert (result.sampler, result.trusted) == ("weighted", False)
    assert result.log10_interval == result.log10_bounds
    assert "." not in result.decimal
    text = repr(result)
    assert text.index("certain bounds") < text.index("cannot be trusted: a few weights")
    assert "approximate" not in text


def test_a_logarithm_too_long_for_doubles_is_not_trusted():
    table = [[10**15, 0], [0, 10**15]]
    result = exactm.estimate(table, draws=100, seed=1)
    assert "more digits than a double holds" in result.doubt
    assert holds(result, float(log_probability(table) / mpmath.log(10)) + 0.5)


def test_a_limit_that_leaves_no_room_for_weights_leaves_the_plain_result():
    result = exactm.estimate([[60, 0], [0, 60]], draws=1000, seed=1, work_limit=0.01)
    assert (result.sampler, result.trusted, result.weighted_draws) == ("plain", False, 0)
    assert result.log10_interval == result.log10_bounds
    assert "far smaller" in repr(result)


def test_weights_are_summed_across_batches_at_any_scale():
    logs = np.array([[-np.inf, -np.inf, -np.inf], [0, 1, -np.inf], [5, 2, 3], [4, 0, 0]])
    weights, plain = weighted.Weights(0), np.exp(logs).ravel()
    for batch in logs:
        weights.add(batch - 5000)
    assert weights.log_mean() + 5000 == pytest.approx(math.log(plain.mean()))
    assert weights.effective == pytest.approx(plain.sum() ** 2 / (plain**2).sum())
    assert weights.log_margin(mpq(99, 100)) > 2.576 * stats.sem(plain) / plain.mean()
    assert weights.doubt == "a few weights dominate"
