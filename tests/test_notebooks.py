"""The course runs and gives its kept outputs; its checks pass the solutions and nothing else."""

import copy
import re
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import gmpy2
import matplotlib
import nbformat
import numpy as np
import pytest
import sympy
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@pytest.fixture
def checking(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    with matplotlib.rc_context():  # importing the course sets the notebooks' style
        return import_module("course.checking")


def cells(notebook, kind="code"):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def answers(path):
    numbered = import_module(f"course.answers_{path.name[0]}").ANSWERS
    return {f"{path.name[0]}.{number}": answer for number, answer in numbered.items()}


def solutions(path):
    """The code of each folded solution, by its exercise."""
    page = (FOLDER / f"solutions/{path.name[0]}.md").read_text(encoding="utf-8")
    folded = re.findall(r"(?s)<details>\n<summary>Exercise (\S+)</summary>(.*?)</details>", page)
    return {name: "".join(re.findall(r"(?s)```python\n(.*?)```", text)) for name, text in folded}


def shown(cell):
    """Plain text in full. Pictures and typeset output vary with the libraries, so only the kind."""
    outputs = []
    for output in cell.outputs:
        if output.output_type == "stream":
            # A warning, such as Matplotlib's as it builds its font cache, is no result.
            outputs += [output.text] * (output.name == "stdout")
        else:
            outputs.append(output.data if len(output.data) == 1 else sorted(output.data))
    return outputs


@each_notebook
def test_it_gives_the_kept_outputs_and_each_solution_passes(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    kept = nbformat.read(path, as_version=4)
    fresh = copy.deepcopy(kept)
    solved = {name: nbformat.v4.new_code_cell(code) for name, code in solutions(path).items()}
    fresh.cells += solved.values()
    NotebookClient(fresh, timeout=600, coalesce_streams=True).execute(cwd=FOLDER)
    for old, new in zip(cells(kept), cells(fresh), strict=False):
        assert shown(old) == shown(new), old.source
    for name, cell in solved.items():
        assert f"Exercise {name}: right." in str(shown(cell))


@each_notebook
def test_it_was_saved_after_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    code = cells(notebook)
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert all(output.get("name") != "stderr" for cell in code for output in cell.outputs)


@each_notebook
def test_it_has_the_form_of_the_course(path, checking):
    notebook = nbformat.read(path, as_version=4)
    assert "**You need**" in notebook.cells[0].source
    assert "**Afterwards you can**" in notebook.cells[0].source
    asked = []
    for cell, after in zip(notebook.cells, notebook.cells[1:], strict=False):
        if found := re.match(r"\*\*Exercise (\S+)\.\*\*", cell.source):
            asked.append(found[1])
            assert f"(solutions/{path.name[0]}.md)" in cell.source
            assert shown(after) == [f"Exercise {found[1]}: not answered.\n"]
    assert asked == list(answers(path)) == list(solutions(path))
    for cell in cells(notebook):
        assert not re.search(r'(color|cmap|\bc)="(?!white|none)', cell.source), "use the palette"


def near_misses(value, checking):
    """Answers of the right kind that are wrong in one place."""
    if isinstance(value, checking.Rounded):
        unit = Fraction(1, 10 ** len(value.digits.partition(".")[2]))
        return [Fraction(value.digits) + unit, Fraction(value.digits) - unit]
    if isinstance(value, tuple):
        right = [as_given(part, checking) for part in value]
        return [right[:-1]] + [
            (*right[:i], miss, *right[i + 1 :])
            for i, part in enumerate(value)
            for miss in near_misses(part, checking)
        ]
    if isinstance(value, set):
        return [value | {-1}, set(list(value)[1:])]
    if isinstance(value, str):
        return [value + "?", ""]
    return [value + 1, Fraction(str(value)) + Fraction(1, 10**40)]


def as_given(value, checking):
    if isinstance(value, checking.Rounded):
        return float(value.digits)
    return [as_given(part, checking) for part in value] if isinstance(value, tuple) else value


@each_notebook
def test_its_checks_reject_wrong_answers(path, checking):
    junk = [None, "?", True, [], {}, -1, float("nan"), np.zeros(2), sympy.Symbol("x"), sympy.oo]
    for name, (value, _, cases) in answers(path).items():
        if cases:  # functions that are wrong on the last case alone
            misses = near_misses(value(*cases[-1]), checking) + junk
            wrong = [
                lambda *case, f=value, last=cases[-1], miss=miss: miss if case == last else f(*case)
                for miss in misses
            ]
        else:
            wrong = near_misses(value, checking)
        assert checking.verdict(name, as_given(value, checking)) == "right."
        for answer in wrong + junk:
            assert checking.verdict(name, answer).startswith("not yet. "), (name, answer)


def test_a_check_takes_any_exact_fraction_and_says_so_of_a_float(checking):
    for fraction in Fraction, gmpy2.mpq, sympy.Rational:
        assert checking.verdict("1.2", lambda S, N, f=fraction: f(1, N + 1)) == "right."
    assert "exact fraction" in checking.verdict("1.2", lambda S, N: 1 / (N + 1))
    assert "exact fraction" in checking.verdict("1.1", 0.0468)


def test_the_index_lists_the_course_and_every_link_leads_somewhere():
    def links(text):
        return re.findall(r"\]\(([^)\s#]+)", text)

    index = links((FOLDER / "README.md").read_text(encoding="utf-8"))
    assert [link for link in index if link.endswith(".ipynb")] == [p.name for p in NOTEBOOKS]
    texts = [(path, path.read_text(encoding="utf-8")) for path in FOLDER.glob("solutions/*.md")]
    for path in NOTEBOOKS:
        texts += [(path, c.source) for c in cells(nbformat.read(path, as_version=4), "markdown")]
    targets = [path.parent / link for path, text in texts for link in links(text)]
    assert [target for target in targets if not target.exists()] == []
