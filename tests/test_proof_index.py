"""The index of the proofs is complete."""

import re
from pathlib import Path

from proofs.formulas import FORMULAS

ROOT = Path(__file__).parents[1]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def test_the_index_names_every_proof_and_every_formula():
    index = read("proofs/README.md")
    assert {path.name for path in ROOT.glob("proofs/*.py")} == set(
        re.findall(r"\((\w+\.py)\)", index)
    )
    for formula in FORMULAS:
        assert f"`{formula.__module__.split('.')[-1]}.{formula.__name__}`" in index
