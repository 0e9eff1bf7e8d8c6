"""An optimised implementation, whose faults are in its shortcuts.

tests/benchmarks/verifier_faults.py puts all of them through a plain run.
"""

import platform
import shutil

import pytest

import exactm
from exactm.conformance.vectors.generate import Vectors
from exactm.model.walks import count_tables
from tests.conformance import shortcuts


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    if not shutil.which("gcc") or platform.machine() != "x86_64":
        pytest.skip("it needs gcc, and the long double of x86-64")
    return shortcuts.build(tmp_path_factory.mktemp("shortcuts"))


def is_quick(case):
    many_groups = len(case.table) == 2 and len(case.table[0]) > 4
    return count_tables(case.design) < (10**8 if many_groups else 10**5)


def on_quick_ordinary_cases(program, variant):
    quick = tuple(filter(is_quick, exactm.vectors("ordinary")))
    return exactm.verify([program, variant], vectors=Vectors("quick", "", quick), protocol="text")


def test_the_correct_variant_passes(program):
    report = on_quick_ordinary_cases(program, "ok")
    assert report.passed == len(report.verdicts) > 1000


# The default cases and the suite reach miss each of these.
@pytest.mark.parametrize(
    "fault", ["diagonal-mode", "diagonal-near-equal", "net-shortest-greedy", "walk-log-u"]
)
def test_ordinary_tables_catch_a_wrong_shortcut_and_give_it_no_false_name(program, fault):
    report = on_quick_ordinary_cases(program, fault)
    assert not report.ok
    assert set(report.diagnoses) - {"unexplained"} == shortcuts.true_names(fault)
