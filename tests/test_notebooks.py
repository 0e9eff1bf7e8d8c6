"""The course runs, and the outputs that it keeps are the ones that it gives."""

import copy
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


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
def test_it_runs_and_gives_the_kept_outputs(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    kept = nbformat.read(path, as_version=4)
    fresh = NotebookClient(
        copy.deepcopy(kept), timeout=600, coalesce_streams=True, record_timing=False
    ).execute(cwd=tmp_path)
    for old, new in zip(code_cells(kept), code_cells(fresh), strict=True):
        assert shown(old) == shown(new), old.source


@each_notebook
def test_it_was_saved_after_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert all(output.get("name") != "stderr" for cell in cells for output in cell.outputs)


def test_the_index_lists_the_course_and_every_link_leads_somewhere():
    def links(text):
        return re.findall(r"\]\(([^)\s]+)\)", text)

    index = links((FOLDER / "README.md").read_text(encoding="utf-8"))
    assert [link for link in index if link.endswith(".ipynb")] == [p.name for p in NOTEBOOKS]
    cells = (cell for path in NOTEBOOKS for cell in nbformat.read(path, as_version=4).cells)
    inner = [link for cell in cells if cell.cell_type == "markdown" for link in links(cell.source)]
    assert [link for link in index + inner if not (FOLDER / link).exists()] == []
