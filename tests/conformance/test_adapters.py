"""The shipped adapters, each where its language is present."""

import json
import shutil
import subprocess
import sys

import pytest

import exactm
from exactm.conformance.catalogue import ADAPTERS


@pytest.mark.parametrize(
    ("name", "program", "file"),
    [("python", sys.executable, "adapter.py"), ("javascript", "node", "adapter.js")],
)
def test_a_printed_template_is_exact_as_it_stands(run, tmp_path, name, program, file):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    assert run("verify", "--print-adapter", name, "--output", tmp_path / file).stdout == ""
    tables = [[[2, 6], [7, 2]], [[1, 0, 2], [0, 2, 1], [3, 0, 0]], [[0, 600], [600, 0]]]
    (tmp_path / "own.json").write_text(exactm.vectors(tables=tables).to_json())
    suites = ["--suite", "edge", "--suite", "invalid", "--vectors", "own.json"]
    done = run("verify", *suites, "--exact", "--json", "--", program, file, cwd=tmp_path)
    report = json.loads(done.stdout)
    assert (report["passed"], report["skipped"]) == (
        len(exactm.vectors(["edge", "invalid"])) + 2,
        1,
    )


def test_the_c_template_passes_with_the_text_protocol(run, tmp_path):
    if not shutil.which("gcc"):
        pytest.skip("gcc is not installed")
    (tmp_path / "adapter.c").write_text(run("verify", "--print-adapter", "c").stdout)
    subprocess.run(["gcc", "adapter.c", "-lm"], cwd=tmp_path, check=True)
    options = "--suite default --suite invalid --suite reach --budget 600 --protocol text --json"
    plateau = exactm.vectors(tables=[[[59, 72], [7, 135]]], alternative="less")
    (tmp_path / "plateau.json").write_text(plateau.to_json())
    options += " --vectors plateau.json"
    report = json.loads(run("verify", *options.split(), "--", "./a.out", cwd=tmp_path).stdout)
    assert report["suites"]["plateau.json"]["passed"] == 1
    assert report["suites"]["reach"]["passed"] > 60
    assert report["skipped"] == report["suites"]["invalid"]["skipped"] == 10  # not integer grids


def test_the_real_mtest():
    probe = ["Rscript", "-e", 'library(jsonlite); stopifnot(packageVersion("mtest") == "0.1.0")']
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("R with mtest 0.1.0 and jsonlite is not installed")
    small = exactm.verify(ADAPTERS["mtest"], vectors=exactm.vectors(sizes=(10, 7)))
    assert small.diagnoses == {"ties-dropped": small.wrong}
    assert ((6, 7), (4, 0)) in [verdict.case.table for verdict in small.flips]

    tables = [[[41, 15], [8, 11]], [[275, 235], [235, 275]], [[600, 0], [0, 600]]]
    one_sided = exactm.vectors(tables=tables, alternative="greater")
    right, broken, zero = exactm.verify(ADAPTERS["mtest"], vectors=one_sided).verdicts
    assert right.status == "passed"
    assert broken.answer < broken.case.pvalue / 1000
    assert broken.cause == "underflow"
    assert zero.rounded_to_zero
