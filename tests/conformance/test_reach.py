"""The climb to larger cases and the search, which both ask for one case at a time."""

import json
import shutil
import signal
import sys
import time

import pytest

import exactm
from exactm.conformance.verifier.search.shrinking import shrink
from exactm.planning.rough import log_tables
from tests.conformance import faulty_port

AMPLE = 600  # seconds of budget, so that a loaded machine does not end a climb


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    if not shutil.which("gcc"):
        pytest.skip("gcc is not installed")
    return faulty_port.build(tmp_path_factory.mktemp("port"))


def plain(port, faults):
    return exactm.verify([port, *faults.split()], protocol="text", budget=AMPLE)


@pytest.mark.parametrize("habit", ["ok-fixed-tolerance ok-summed-logs", "ok-never-flushes"])
def test_a_correct_port_in_doubles_climbs_to_the_top(port, habit):
    report = plain(port, habit)
    assert report.ok
    assert report.suites["reach"]["passed"] + len(report.set_aside) == len(exactm.vectors("reach"))


# A part of the faults; tests/benchmarks/verifier_faults.py runs them all.
@pytest.mark.parametrize(
    "faults",
    [
        "stirling-5000",
        "cells-16-bits",
        "product-32-bits",
        "sixteen-groups",
        "first-table-missed",
        "tinier-terms-skipped",
        "monte-carlo",
        "absolute-1e-12",
        "one-minus-rest",
        "cache-without-alternative",
        "bare-comparison base-case-underflows",
        "floor-of-logarithm",
        "cache-of-two-sizes",
        "nearly-1-made-1",
    ],
)
def test_the_plain_run_catches_a_fault_and_gives_it_no_false_name(port, faults):
    report = plain(port, faults)
    assert not report.ok
    assert set(report.diagnoses) - {"unexplained"} == faulty_port.true_names(faults)


def climb(port, faults):
    return exactm.verify([port, *faults.split()], suite="reach", protocol="text", budget=AMPLE)


@pytest.mark.parametrize(
    "faults",
    [
        "observed-left-out-past-1000",
        "mirror-dropped-past-30000",
        "one-sided-mirror-dropped-past-1000",
        "mid-p-past-1000",
        "room-for-a-million-tables",
        "relatively-tiny-terms-skipped",
        "exponentials-overflow",
        "twenty-groups",
        "line-of-256",
    ],
)
def test_the_climb_catches_a_fault_and_excuses_none_of_it(port, faults):
    report = climb(port, faults)
    assert not report.ok
    assert set(report.diagnoses) - {"unexplained"} == faulty_port.true_names(faults)
    assert not report.beyond_doubles


def test_a_fault_that_is_named_takes_in_the_answers_that_doubles_would_excuse():
    def halved(table, alternative):
        result = exactm.m_test(table, alternative)
        return float(result.pvalue - result.ties * result.statistic / 2)

    cases = (
        exactm.vectors(sizes=(3, 2), alternative="less"),
        exactm.vectors(tables=[[[0, 515], [515, 0]]]),
    )
    assert exactm.verify(halved, vectors=cases[1], doubles=True).set_aside
    report = exactm.verify(halved, vectors=cases, doubles=True)
    assert (report.diagnoses, report.set_aside) == ({"mid-p": 13}, ())


def test_a_tolerance_that_the_plain_run_lets_pass_fails_the_closest_near_ties(port):
    command = [port, "tolerance-1e-8"]
    report = exactm.verify(command, suite="near-ties", protocol="text", doubles=True)
    assert list(report.diagnoses) == ["ties-invented"]


def small_only(change):
    """exactm itself, but for `change`. It skips what would take either of us long."""

    def implementation(table, alternative):
        design = exactm.Table(table).design(alternative)
        if log_tables(design) > 8.6:
            raise NotImplementedError
        return change(table, design, exactm.m_test(exactm.Table(table), alternative).pvalue)

    return implementation


def test_the_search_finds_two_frontiers_and_shrinks_to_them():
    faulty = small_only(lambda t, d, p: p / 3 if len(d.sizes) > 10 or d.total > 1023 else p)
    report = exactm.verify(faulty, search=True, seed=1, budget=119)
    assert {frontier["text"] for frontier in report.frontiers} == {
        "right up to 10 groups, wrong from 11",
        "wrong once N passes 1,023",
    }
    smallest = report.smallest_failure.case
    assert (smallest.design.sizes, smallest.design.outcomes) == ((1,) * 11, 2)
    assert all(map(any, smallest.table))
    assert report.skipped < report.passed / 5  # it learns not to ask
    assert report.never_tried["sizes"]["two-sided"]["tables_above"] < 5500
    assert "--seed 1" in str(report)


def test_a_search_by_command_repeats_and_saves_its_failures(run, port, tmp_path):
    saved, command = tmp_path / "v.json", ["--protocol", "text", "--json", "--", port, "mid-p"]
    done = run("verify", "--search", "--budget", 2, "--save-vectors", saved, *command, status=1)
    report = json.loads(done.stdout)
    assert isinstance(report["seed"], int)
    assert sum(map(sum, report["smallest_failure"]["table"])) < 6
    again = json.loads(run("verify", "--vectors", saved, *command, status=1).stdout)
    assert (again["passed"], again["wrong"]) == (0, report["wrong"])
    before = saved.read_text()
    run("verify", "--suite", "edge", "--save-vectors", saved, *command[:-1])
    assert saved.read_text() == before


def test_shrinking_finds_the_least_count_that_fails():
    best = [((900, 40, 7), (5, 3, 1), (2, 2, 2))]

    def is_better(table):
        if better := max(map(max, table)) > 255 and sum(map(sum, table)) < sum(map(sum, best[-1])):
            best.append(table)
        return better

    shrink(best[0], is_better)
    assert sorted(count for row in best[-1] for count in row) == [0, 0, 0, 256]


def test_slowness_on_a_tiny_design_is_called_a_possible_endless_loop():
    if not hasattr(signal, "setitimer"):
        pytest.skip("a function cannot be interrupted here")
    hangs = small_only(lambda table, design, p: time.sleep(600) if len(design.sizes) > 8 else p)
    assert "endless loop" in " ".join(exactm.verify(hangs, suite="reach", budget=3).notes)


def test_a_function_that_hangs_ends_the_climb_and_fails_nothing():
    if not hasattr(signal, "setitimer"):
        pytest.skip("a function cannot be interrupted here")
    hangs = small_only(lambda table, design, p: time.sleep(600) if design.total > 60 else p)
    report = exactm.verify(hangs, suite=["edge", "reach"], budget=1)
    assert report.ok
    assert "too slow" in str(report)
    assert report.never_tried["sizes"]["two-sided"]["trials_above"] <= 60
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


@pytest.mark.parametrize(
    ("trouble", "flush", "problems"),
    [
        ("time.sleep(600)", True, []),
        ("time.sleep(600)", False, []),
        ("sys.exit(1)", True, ["exit"]),
        ("print('too big', flush=True); continue", True, ["noise"]),
        ("continue", False, ["no-reply"]),
    ],
)
def test_in_the_climb_only_slowness_is_no_failure(trouble, flush, problems):
    script = f"""
import sys, time
for line in sys.stdin:
    name, _, outcomes, *_ = line.split()
    if outcomes == "14":
        {trouble}
    print(name, "skip", flush={flush})
"""
    command = [sys.executable, "-S", "-c", script]
    report = exactm.verify(command, suite="reach", protocol="text", budget=AMPLE, timeout=1.5)
    assert [verdict.cause for verdict in report.failures] == problems
    assert ("too slow" in str(report)) == (not problems)


def test_one_process_serves_the_fixed_cases_and_the_climb(tmp_path):
    script = f"""
import sys
open({str(tmp_path / "starts")!r}, "a").write("x")
for line in sys.stdin:
    print(line.split()[0], "skip", flush=True)
"""
    command = [sys.executable, "-S", "-c", script]
    report = exactm.verify(command, suite=["edge", "reach"], protocol="text", budget=AMPLE)
    assert report.skipped == len(exactm.vectors(["edge", "reach"]))
    assert (tmp_path / "starts").read_text() == "x"


def test_the_search_gives_up_on_a_command_that_never_replies():
    report = exactm.verify([sys.executable, "-S", "-c", "raise SystemExit(1)"], search=True)
    assert (report.ok, report.crashed) == (False, 5)
