"""The index of the proofs is complete, and the manual's examples are real."""

import doctest
import re
import shlex
from pathlib import Path

from proofs.test_alterations import FORMULAS

ROOT = Path(__file__).parents[2]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def test_the_index_names_every_proof_and_every_formula():
    index = read("proofs/README.md")
    assert {path.name for path in ROOT.glob("proofs/*.py")} == set(
        re.findall(r"\((\w+\.py)\)", index)
    )
    for formula in FORMULAS:
        assert f"`{formula.__module__.split('.')[-1]}.{formula.__name__}`" in index


def test_the_examples_of_the_check_page(run):
    command, output = re.search(r"\$ exactm (.*?)\n(.*?)```", read("docs/check.md"), re.S).groups()
    assert run(*shlex.split(command)).stdout == output
    failed, attempted = doctest.testfile(str(ROOT / "docs/check.md"), False, encoding="utf-8")
    assert attempted
    assert not failed
