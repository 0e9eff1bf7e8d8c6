"""No numeric setting of the caller's changes a digit, and callbacks run in the caller's own."""

import subprocess
import sys

import gmpy2
import numpy as np
import pytest

import exactm

JOBS = """
import exactm
print(exactm.estimate([[2, 600], [700, 2]], "less", draws=1000, seed=1).to_dict())
print(exactm.estimate([[5, 0, 60], [50, 7, 1]], draws=1000, seed=1, confidence="0.95"))
print(exactm.simulate([3, 400], 3, draws=50, seed=1).counts())
print(exactm.check([[1, 0], [0, 1]], "greater"), exactm.check([[1, 0], [0, 1], [0, 0]]).to_dict())
print(exactm.quadrature([[174, 170], [213, 235]], digits=20))
print(exactm.integrate_exactly([[2, 6], [7, 2]]))
print(exactm.defining_integral([[2, 6], [7, 2]]))
"""
# Set before the first import, when constants are computed. The traps show any use of a context.
HOSTILE = """
import decimal, gmpy2, mpmath, numpy
numpy.seterr(all="raise")
mpmath.mp.prec = 8
gmpy2.set_context(gmpy2.context(precision=5, round=gmpy2.RoundUp, emax=9, trap_inexact=True))
for context in decimal.DefaultContext, decimal.getcontext():
    context.prec, context.Emin, context.rounding = 1, -2, decimal.ROUND_UP
    context.traps = dict.fromkeys(context.traps, True)
"""


def test_the_callers_settings_change_nothing():
    plain, hostile = (
        subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
        for code in (JOBS, HOSTILE + JOBS)
    )
    assert "'sampler': 'weighted'" in plain.stdout
    assert (hostile.stderr, hostile.stdout) == ("", plain.stdout)


@pytest.mark.parametrize(
    "job",
    [
        lambda **more: exactm.estimate([[2, 60], [70, 2]], "less", draws=1000, seed=1, **more),
        lambda **more: exactm.simulate([3, 4], draws=40_000, seed=1, **more).counts(),
        lambda **more: exactm.check([[1, 0], [1, 2]], **more),
    ],
    ids=["estimate", "simulate", "check"],
)
def test_a_callback_runs_in_the_callers_settings_and_may_change_them(job):
    seen, shares = [], []

    def progress(share):
        shares.append(share)
        seen.append((gmpy2.get_context().precision, np.geterr()["under"]))
        gmpy2.get_context().precision = 10
        np.seterr(all="raise")

    expected = job()
    with gmpy2.context(precision=77), np.errstate(under="print"):
        assert job(progress=progress) == expected
    assert seen == [(77, "print")] + [(10, "raise")] * (len(seen) - 1)
    assert 0 <= shares[0] < shares[-1] <= 1
    assert shares == sorted(shares)
