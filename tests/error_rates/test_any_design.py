import json
import pickle
import random
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactm
from tests import brute_force
from tests.comparison import naive

FIGURES = "average_power", "average_size", "size_at_equal_shares"


@pytest.mark.parametrize(
    ("sizes", "outcomes"),
    [((3, 2, 3), 3), ((4, 1, 5, 2), 2), ((3, 4), 4), ((2, 0, 4), 3), ((0, 0), 3), ((1,) * 7, 2)],
)
def test_every_figure_follows_from_the_definitions(sizes, outcomes):
    generator, m_test = random.Random(1), brute_force.design(sizes, outcomes)
    odds = [[generator.randint(0, 4) + (i == 0) for i in range(outcomes)] for _ in sizes]
    shares = [[Fraction(each, sum(group)) for each in group] for group in odds]
    equal = [[Fraction(1, outcomes)] * outcomes] * len(sizes)
    designs = {"m-test": m_test, "fisher": naive.fisher_design(sizes, outcomes)}
    # Levels that are themselves p-values must reject their tables.
    attained = [generator.choice(list(design.values()))[1] for design in designs.values()]
    for alpha in 0, Fraction(1, 10), 1, *attained:
        study = exactm.power(sizes, alpha, outcomes=outcomes)
        assert list(study) == list(designs)
        for name, test in study.items():
            region = [table for table, answer in designs[name].items() if answer[1] <= alpha]
            assert test.average_power == Fraction(len(region), len(m_test))
            assert test.average_size == sum(m_test[table][0] for table in region)
            assert test.size_at_equal_shares == naive.any_chance(region, equal)
            assert test.power_at(*shares) == naive.any_chance(region, shares)


@pytest.mark.parametrize(
    ("sizes", "outcomes", "rate"),  # from an independent prototype, which listed every table
    [
        ("10,7", 2, "617/8192"),
        ("8,8,8,8,8", 2, "57319347285/549755813888"),
        ("7,7,7", 3, "500575664/3486784401"),
    ],
)
def test_the_command_gives_the_known_false_rejections(run, sizes, outcomes, rate):
    equal = "1/2,1/2" if sizes == "10,7" else ":".join([f"1/{outcomes}"] * outcomes)
    arguments = "--sizes", sizes, "--outcomes", outcomes, "--theta", equal, "--json"
    document = json.loads(run("power", *arguments).stdout)
    assert (document["method"], document["seed"]) == ("exact", None)
    test = document["tests"]["m-test"]
    assert test["size_at_equal_shares"] == test["power_at"][0]["power"] == rate
    assert ("worst_size" in test) == (sizes == "10,7")


def test_a_two_by_two_design_past_the_full_study_keeps_its_exact_averages():
    full, partial = exactm.power((30, 25)), exactm.power((30, 25), work_limit=0.05)
    assert "left out" in repr(partial)
    for name in "m-test", "fisher":
        assert [getattr(partial[name], f) for f in FIGURES] == [
            getattr(full[name], f) for f in FIGURES
        ]
        assert partial[name].power_at(0.2, 0.5) == full[name].power_at(theta1=0.2, theta2=0.5)


@pytest.mark.parametrize(("sizes", "outcomes"), [((7, 7, 7), 3), ((2, 30), 4), ((40, 25), 2)])
def test_simulated_intervals_hold_the_exact_figures(sizes, outcomes):
    exact = exactm.power(sizes, outcomes=outcomes)
    study = exactm.power(sizes, outcomes=outcomes, method="simulate", draws=10_000, seed=1)
    odds = [[1 + (i == j) for i in range(outcomes)] for j in range(len(sizes))]
    shares = [[mpq(each, sum(group)) for each in group] for group in odds]
    for name, test in study.items():
        pairs = [(getattr(test, f), getattr(exact[name], f)) for f in FIGURES]
        for rate, value in [*pairs, (test.power_at(*shares), exact[name].power_at(*shares))]:
            low, high = rate.interval
            assert low <= value <= high < low + 0.13
            assert low <= rate.estimate <= high


def test_past_exact_reach_it_simulates_and_says_so(run):
    arguments = "power", "--sizes", "200,200,200,200,200", "--outcomes", 5, "--draws", 4000
    document = json.loads(run(*arguments, "--json").stdout)
    assert document["method"] == "Monte Carlo"
    again = exactm.power([200] * 5, outcomes=5, draws=4000, seed=document["seed"])
    assert again.to_dict() == document
    assert repr(again).startswith("Simulated")
    assert "worst" not in repr(again) + str(document)
    seeded = exactm.power([200] * 5, outcomes=5, draws=4000, seed=1)
    low, high = seeded["m-test"].size_at_equal_shares.interval
    assert low < 0.23 < high  # as an independent prototype simulated it


def test_huge_groups_reach_the_large_sample_limit():
    # The test then rejects if chi² + log(4θ(1-θ)) is large: by quadrature, 6.6% at θ = 1/2.
    study = exactm.power((10**15, 10**15), draws=40_000, seed=1)
    low, high = study["m-test"].size_at_equal_shares.interval
    assert low < 0.066 < high < low + 0.03
    assert list(study) == ["m-test"]
    assert "Fisher's test is left out" in repr(study)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"thetas": [(0.1, 0.2, 0.3)]}, "a probability for each of the 3 outcomes"),
        ({"thetas": [[(0.3, 0.3, 0.3)]]}, "add up to exactly 1, and these are 0.1 short"),
        ({"thetas": [[(0, 0, 1)] * 2]}, "3 lists of outcome probabilities"),
        ({"method": "guess"}, "method must be"),
        ({"method": "simulate", "draws": 100}, "too few"),
        ({"method": "simulate", "draws": 10**12}, "fewer draws"),
        ({"method": "exact", "work_limit": 1e-9}, "--method simulate"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(exactm.InputError, match=cause):
        exactm.power((3, 3, 3), outcomes=3, **arguments)


@pytest.mark.parametrize("sizes", [(200, 200), (60, 60, 60)])
def test_a_long_theta_counts_towards_the_limits(sizes):
    def never(share):
        raise AssertionError("the study began")

    with pytest.raises(exactm.TooLargeError, match="theta"):
        exactm.power(sizes, thetas=[["1e-9999"] * len(sizes)], progress=never)


def test_a_finished_study_keeps_its_limits():
    study, long = exactm.power((20, 20), work_limit=0.1), ("1e-9999", "1e-9999")
    for ask in study.to_dict, study.report, lambda thetas: study["less"].power_at(*thetas[0]):
        with pytest.raises(exactm.TooLargeError, match="theta"):
            ask([long])
    with pytest.raises(exactm.TooLargeError, match="theta"):
        study.to_dict([(0.2, 0.5)] * 1000)


@pytest.mark.parametrize("arguments", [{}, {"outcomes": 3}, {"method": "simulate", "draws": 400}])
def test_a_study_can_be_stored(arguments):
    study = exactm.power((3, 4), **arguments)
    assert pickle.loads(pickle.dumps(study)).to_dict() == study.to_dict()
