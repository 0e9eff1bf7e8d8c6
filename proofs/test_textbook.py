"""Every link of every chain in docs/proofs.md holds, and the shipped formulas say the same."""

import re
import shutil
import subprocess

import pytest

from proofs.chains.rules import By
from proofs.chains.typeset import ROW
from proofs.textbook.page import PAGE, STATEMENTS, THEOREMS, markdown


def label(statement):
    return getattr(statement, "name", statement.claim).partition(":")[0][:40]


@pytest.mark.parametrize("statement", STATEMENTS, ids=label)
def test_every_link_holds(statement):
    statement.check()


@pytest.mark.parametrize("statement", [each for each in STATEMENTS if each.code], ids=label)
def test_the_package_runs_this_formula(statement):
    statement.check_code()


def test_a_step_names_the_theorem_that_it_uses_which_comes_earlier():
    for position, theorem in enumerate(THEOREMS):
        for step in (step for chain in theorem.chains for step in chain.steps):
            if isinstance(step.rule, By):
                assert step.rule.theorem in THEOREMS[:position]
                assert label(step.rule.theorem) in " ".join(step.reason.split())


def test_the_page_is_up_to_date():
    assert PAGE.read_text(encoding="utf-8") == markdown(), "run python -m proofs.textbook.page"


def test_markdown_leaves_the_formulas_alone():
    """GitHub reads a formula as Markdown first, and finds one only after a space or a bracket."""
    page = markdown().replace(ROW, " ")
    for before, _, formula, after in re.findall(r"(?s)(.)(\$\$?)(.+?)\2(?=(.))", page):
        assert before in " \n(", formula
        assert not after.isalnum(), formula
        assert not re.search(r"\\[^a-zA-Z ]|[*<>`~|]|\]\(|[^\w ]_| _\S|.\n.", formula), formula


@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc")
def test_pandoc_understands_every_formula():
    command = ["pandoc", "--fail-if-warnings", "--mathml", "--to=html", PAGE]
    html = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert html.count('display="block"') == markdown().count("$$") / 2
    assert "$" not in html
