"""The proofs bite: alter any formula of the model in any small way, and some proof fails.

The formulas and their alterations are found from the source, so a new formula is altered too, and
this test fails until a proof covers it.
"""

import inspect
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest

from proofs.alterations import alterations, altered
from proofs.formulas import FORMULAS, functions
from proofs.prover import Unproved
from proofs.test_instances import check_integers_give_what_symbols_give

NOT_PROOFS = {"test_alterations", "test_errata", "test_instances", "test_prover"}
HARMLESS = {  # these formulas are symmetric in the groups, as test_symmetries.py proves
    "def one_sided_base(n2, n1):",
    "def one_sided_denominator(n2, n1):",
    "return quotient(paths, one_sided_denominator(n2, n1))",
}
PROOFS = [
    function
    for path in sorted(Path(__file__).parent.glob("test_*.py"))
    if path.stem not in NOT_PROOFS
    for function in functions(import_module(f"proofs.{path.stem}"))
    # A test that takes arguments would fail when called without, and so seem to bite.
    if function.__name__.startswith("test_") and not inspect.signature(function).parameters
]


def first_failure(proofs):
    for proof in proofs:
        try:
            proof()
        except Exception as error:
            return proof, error
    return None, None


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.__name__)
def test_some_proof_fails(formula):
    # The order only saves time: first the proofs that have bitten, then those that name it.
    name = formula.__name__
    likely = sorted(
        PROOFS, key=lambda p: (name not in p.__code__.co_names, name not in p.__globals__)
    )
    biting, refuted = {}, 0
    for line, code, integers_only in alterations(formula):
        if line in HARMLESS:
            continue
        proofs = [*reversed(biting), *likely]
        if integers_only:
            proofs = [partial(check_integers_give_what_symbols_give, formula)]
        with altered(formula, code):
            proof, error = first_failure(proofs)
        assert proof, f"no proof notices this change to {name}: {line}"
        # Any other error means that the alteration is no formula at all, such as a list plus 1.
        if isinstance(error, Unproved):
            biting[proof] = None
            refuted += 1
    assert refuted >= 3
    assert first_failure(biting) == (None, None), "a proof fails with nothing altered"
