"""Commands that speak the protocol well, badly or not at all."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import exactm

CASES = exactm.vectors(sizes=(1, 3))
ANSWERS = {case.id: str(case.pvalue) for case in CASES}
linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def adapter(fault="pass", before="pass", after="pass", at=2):
    """A right adapter, but for running `fault` when it meets case number `at`."""
    script = f"""
import json, os, signal, subprocess, sys, time
answers, lines, flush = {ANSWERS}, sys.stdin, True
{before}
for line in lines:
    name = json.loads(line)["id"]
    reply = json.dumps({{"id": name, "pvalue": answers[name]}})
    if {at is None} or name == {CASES.cases[at or 0].id!r}:
        {fault}
    print(reply, flush=flush)
{after}
"""
    return [sys.executable, "-S", "-c", script]


def causes(report):
    return [verdict.cause for verdict in report.verdicts]


def is_gone(pid_file):
    """Whether the process ends, which a kill does not make happen at once."""
    for _ in range(200):
        try:
            if ") Z " in Path(f"/proc/{pid_file.read_text()}/stat").read_text():
                return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize(
    "habit",
    [
        {},
        {"before": "flush = False"},
        {"before": "lines = lines.readlines()[::-1]"},
        {"before": "print('\\ufeff', end='')", "fault": "reply += '\\r\\n'"},
        {"fault": "sys.stderr.write('x' * 2_000_000)"},
        {"after": "time.sleep(600)"},
    ],
    ids=["plain", "buffers", "out of order", "Windows", "chatty", "never exits"],
)
def test_harmless_habits_pass(habit):
    report = exactm.verify(adapter(**habit), vectors=CASES, exact=True)
    assert (report.passed, report.notes) == (8, ())


def test_the_command_starts_once_and_its_words_meet_no_shell(tmp_path):
    log = f"open({str(tmp_path / 'log')!r}, 'a').write(sys.argv[1])"
    assert exactm.verify([*adapter(before=log), "$HOME; *"], vectors=CASES).ok
    assert (tmp_path / "log").read_text() == "$HOME; *"


@pytest.mark.parametrize(
    ("fault", "cause", "detail"),
    [
        ("sys.exit(3)", "exit", "status 3"),
        ("sys.exit(0)", "exit", "status 0"),
        ("os.kill(os.getpid(), signal.SIGTERM)", "exit", "signal 15"),
        ("os.close(1); time.sleep(600)", "exit", "closed its output"),
        ("[print('y') for _ in iter(int, 1)]", "flood", "lines such as 'y'"),
        ("[os.write(1, b'y' * 65536) for _ in iter(int, 1)]", "flood", "standard output"),
        ("[os.write(2, b'y' * 65536) for _ in iter(int, 1)]", "flood", "standard error"),
        ("reply = 'p = 0.5'", "noise", "p = 0.5"),
        ("reply = '[' * 100_000", "noise", "[[["),
        ("os.write(1, b'\\xff\\x00\\x1b\\n'); continue", "noise", "\\x1b"),
        ("reply = reply.replace(name, 'other')", "wrong-id", "other"),
        ("print(reply)", "wrong-id", "twice"),
        ("continue", "no-reply", "later"),
        ("reply = json.dumps({'id': name, 'pvalue': float('nan')})", "not-a-number", "NaN"),
        ("reply = reply.split(',')[0] + ', \"pvalue\": -nan}'", "not-a-number", "-nan"),
        ("reply = reply.split(',')[0] + ', \"pvalue\": inf}'", "out-of-range", "inf"),
        ("reply = reply.split(',')[0] + ', \"pvalue\": 1e999999999}'", "out-of-range", "1e9999"),
        (
            "reply = reply.split(',')[0] + ', \"pvalue\": ' + '9' * 10**6 + '}'",
            "out-of-range",
            "99",
        ),
    ],
)
def test_one_bad_case_is_reported_and_the_run_goes_on(fault, cause, detail):
    report = exactm.verify(adapter(fault), vectors=CASES)
    assert causes(report) == ["", "", cause, "", "", "", "", ""]
    assert (report.ok, report.passed, report.crashed) == (False, 7, 1)
    assert detail in report.verdicts[2].detail


def in_words(fault):
    """A right adapter for the text protocol, but for running `fault` at case number 2."""
    script = f"""
import os, sys
for line in sys.stdin:
    name, alternative, *numbers = line.split()
    assert (alternative, numbers[:2], len(numbers)) == ("two-sided", ["2", "2"], 6)
    reply = "  " + name + "   " + {ANSWERS}[name]
    if name == {CASES.cases[2].id!r}:
        {fault}
    print(reply, flush=True)
"""
    return [sys.executable, "-S", "-c", script]


@pytest.mark.parametrize(
    ("fault", "status", "cause"),
    [
        ("reply += ' 0.1 2'", "passed", ""),
        ("reply = name + ' log_pvalue -1.0D+01'", "wrong", "unexplained"),
        ("reply = name + ' skip too large'", "skipped", ""),
        ("reply = name + ' error'", "crashed", "error"),
        ("reply = name + ' -nan'", "crashed", "not-a-number"),
        ("reply = name + ' 0,5'", "crashed", "not-a-number"),
        ("reply = name + ' inf'", "crashed", "out-of-range"),
        ("reply = name + ' 1.0D+999999999'", "crashed", "out-of-range"),
        ("reply = name", "crashed", "malformed"),
        ("reply = line", "crashed", "malformed"),
        ("reply = 'p = 0.5'", "crashed", "noise"),
        ("os.write(1, b'\\xff\\x00\\n'); continue", "crashed", "noise"),
        ("reply = 'm1 0.5'", "crashed", "wrong-id"),
        ("print(reply)", "crashed", "wrong-id"),
        ("sys.exit(3)", "crashed", "exit"),
        ("[print('y') for _ in iter(int, 1)]", "crashed", "flood"),
    ],
)
def test_the_text_protocol(fault, status, cause):
    report = exactm.verify(in_words(fault), vectors=CASES, protocol="text")
    assert [(v.status, v.cause) for v in report.verdicts if v.status != "passed"] == (
        [(status, cause)] * (status != "passed")
    )


def test_a_hang_is_timed_out_and_the_run_goes_on():
    hang = "[(print('still here', flush=True), time.sleep(0.2)) for _ in iter(int, 1)]"
    report = exactm.verify(adapter(hang), vectors=CASES, timeout=3)
    assert causes(report) == ["", "", "timeout", "", "", "", "", ""]


def test_a_command_that_never_reads_is_given_up():
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]
    report = exactm.verify(sleeper, suite="exhaustive", timeout=0.1)  # more than a pipe holds
    assert report.to_dict()["problems"] == {"timeout": 5, "abandoned": len(report.verdicts) - 5}


def test_a_design_that_keeps_failing_is_given_up_but_not_the_next():
    reply = "print(json.dumps({'id': r['id'], 'skip': True}), flush=True)"
    loop = "import json, sys\nfor r in map(json.loads, sys.stdin):"
    script = f"{loop} 1 / (len(r['table']) - 3); {reply}"
    report = exactm.verify([sys.executable, "-S", "-c", script], suite="exhaustive")
    assert report.to_dict()["problems"]["exit"] == 6  # two designs have three outcomes
    assert all((v.status == "crashed") == (len(v.case.table) == 3) for v in report.verdicts)
    assert "ZeroDivisionError" in str(report)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("reply = 'hello'", "noise"), ("reply = reply.replace('m', 'n')", "wrong-id")],
)
def test_a_command_that_never_gives_a_reply(fault, cause):
    assert causes(exactm.verify(adapter(fault, at=None), vectors=CASES)) == [cause] * 8


def test_noise_beside_right_answers_and_a_bad_exit_are_noted():
    report = exactm.verify(adapter(before="print('Welcome')", after="sys.exit(4)"), vectors=CASES)
    assert report.passed == 8
    assert "'Welcome'" in str(report)
    assert "status 4" in str(report).partition("\n\n")[0]


def spawning(pid_file, options=""):
    return (
        f"child = subprocess.Popen(['sleep', '600']{options}); "
        f"open({str(pid_file)!r}, 'w').write(str(child.pid))"
    )


@linux
@pytest.mark.parametrize(
    ("options", "then"),
    [("", "pass"), ("", "os._exit(1)"), (", start_new_session=True", "time.sleep(600)")],
    ids=["after success", "holding the pipe after a crash", "outside the group"],
)
def test_no_grandchild_is_left(tmp_path, options, then):
    command = adapter(f"{spawning(tmp_path / 'pid', options)}; {then}")
    report = exactm.verify(command, vectors=CASES, timeout=3)
    assert report.verdicts[2].cause == {"p": "", "o": "exit", "t": "timeout"}[then[0]]
    assert is_gone(tmp_path / "pid")


@linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_verifier_ends_the_command(tmp_path, number):
    pid_file, cases = tmp_path / "pid", tmp_path / "cases.json"
    cases.write_text(CASES.to_json())
    command = adapter(f"{spawning(pid_file)}; time.sleep(600)")
    with subprocess.Popen(
        [sys.executable, "-m", "exactm", "verify", "--vectors", cases, "--", *command],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as verifier:
        while verifier.poll() is None and not (pid_file.exists() and pid_file.read_text()):
            time.sleep(0.05)
        os.kill(verifier.pid, number)
        assert b"Traceback" not in verifier.communicate(timeout=60)[1]
    assert verifier.returncode == 128 + number
    assert is_gone(pid_file)


def test_the_command_line_from_failure_to_known_failure(run, tmp_path):
    cases, known, xml = (tmp_path / name for name in ("cases.csv", "known.txt", "junit.xml"))
    run("vectors", "--sizes", "1,3", "--format", "csv", "-o", cases)
    command = ["--vectors", cases, "--", *adapter("reply = reply.replace('/', '/7')")]
    done = run("verify", "--json", "--save-failures", known, "--junit", xml, *command, status=1)
    assert json.loads(done.stdout)["diagnoses"] == {"unexplained": 1}
    assert 'failures="1"' in xml.read_text()
    assert "1 known failure" in run("verify", "--known-failures", known, *command).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give one of"),
        (["--exact", "--rtol", "1e-3", "--adapter", "python"], "not both"),
        (["--output", "report.txt", "--adapter", "python"], "only with --print-adapter"),
        (["--", "./no-such-adapter"], "cannot start"),
        (["--junit", "no/such/folder/x.xml", "--adapter", "python"], "cannot write"),
    ],
)
def test_bad_usage(run, arguments, message):
    assert message in run("verify", *arguments, status=2).stderr
