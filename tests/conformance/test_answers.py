"""Answers that were stored in a file."""

import json

import pytest

import exactm

# What mtest 0.1.0 returned. For the last, known_answers.json has 0.0525960..., one tie more.
MTEST = """\
{"table": [[0, 0], [10, 7]], "alternative": "two-sided", "pvalue": 1.0000000000000002}
{"table": [[0, 1], [10, 6]], "alternative": "two-sided", "pvalue": 0.7148692810457518}
{"table": [[6, 7], [4, 0]], "alternative": "two-sided", "pvalue": 0.04769413592943006}
"""
ID, P = "m83845296c49a748", "0.02389505918917684"  # of 2 6; 7 2, from known_answers.json


@pytest.fixture
def check(tmp_path):
    def check(text, encoding="utf-8", **options):
        (tmp_path / "answers").write_bytes(text.encode(encoding))
        return exactm.verify(answers=tmp_path / "answers", **options)

    return check


def test_answers_without_ids_by_command(run, tmp_path):
    (tmp_path / "a.jsonl").write_text(MTEST)
    report = json.loads(run("verify", "--answers", tmp_path / "a.jsonl", "--json", status=1).stdout)
    assert report["diagnoses"] == {"ties-dropped": report["wrong"]}
    assert report["passed"] + report["wrong"] == 3
    assert len(report["flips"]) == 1


@pytest.mark.parametrize(
    "text",
    [
        f'{{"id": "{ID}", "pvalue": {P}}}',
        '\n{"id": 7, "table": [[2.0, 6], [7, 2]], "pvalue": "2614/109395"}\r\n\r\n',
        f'[\n {{"table": "2 6; 7 2", "pvalue": {P}}}\n]',
        f'{{\n "cases": [{{"id": "{ID}",\n "pvalue": {P}}}]\n}}',
        f"id,pvalue\n{ID},{P}\n",
        f'table,alternative,pvalue\n"[[2, 6], [7, 2]]",two-sided,{P}\n,,\n',
        f'"","table","p.value","error"\n"1","2 6; 7 2",{P},NA\n',
        f'My answers\n\nTable;P-value\r\n"2 6; 7 2";{P.replace(".", ",")}\r\n',
        "log_pvalue\ttable\n-3.734083569583\t2 6; 7 2\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_forms_of_one_right_answer(check, text, encoding):
    report = check(text, encoding)
    assert (report.ok, report.passed) == (True, 1)


def test_a_json_number_keeps_all_its_digits(check):
    report = check('{"table": [[0, 600], [600, 0]], "pvalue": 4.199844695006206e-363}')
    assert report.verdicts[0].digits > 15


def test_with_a_suite_missing_answers_are_skipped_and_others_noted(check):
    report = check(f"table,pvalue\n2 6; 7 2,{P}\n1 2; 3 4,0.5\n", suite="basic")
    assert (report.passed, report.wrong, report.skipped) == (1, 0, len(exactm.vectors("basic")) - 1)
    assert "Left out: 1" in str(report)
    assert "Taken as two-sided: 2" in str(report)


def test_each_of_two_answers_to_one_case_is_judged(check):
    report = check(f"id,pvalue\n{ID},0.5\n{ID},{P}\n{ID},NaN\n{ID},1e999999999\n{ID},\n")
    assert (report.passed, report.wrong, report.crashed) == (1, 1, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no cases"),
        ("id,pvalue\n", "no cases"),
        ("0.5\n0.25\n", "header"),
        (f"id,p\n{ID},{P}\n", "no field or column named pvalue"),
        (f"id,pvalue,pvalue\n{ID},1,{P}\n", "twice"),
        (f"table,pvalue\n[[2,6],[7,2]],{P}\n", "line 2 has more cells"),
        (f'id,pvalue\n"{ID},{P}\n', "not valid CSV"),
        ("id,pvalue\nmine,0.5\n", "line 2: no shipped case has the id 'mine'"),
        (f"id,table,pvalue\n{ID},2 7; 6 2,{P}\n", "belongs to another table"),
        ("table,pvalue\n2 -6; 7 2,0.5\n", "line 2: .* is not a table"),
        ("table,alternative,pvalue\n2 6; 7 2,two.sided,0.5\n", "alternative must be"),
        ('{"pvalue": 0.5}', "needs an id or a table"),
        ('{"table": [[1, 2], [3]], "pvalue": 1}', "ragged"),
        (f'{{"id": "{ID}", "pvalue": 1}}\n{{"id": \n', "line 2: not JSON"),
        ('{"table": [[9000000000, 1], [9000000000, 8000000000]], "pvalue": 1}', "limit"),
        ("[1]", "not a JSON object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(check, text, message):
    with pytest.raises(exactm.InputError, match=message):
        check(text)


def with_column(made, name, answer, **options):
    header, *rows = made.to_csv(**options).splitlines()
    return "\n".join([f"{header},{name}", *map("{},{}".format, rows, map(answer, made))])


@pytest.mark.parametrize("column", [None, "pvalue", "double", "decimal"])
@pytest.mark.parametrize("added", ["mine", "log_pvalue"])
def test_our_own_answers_are_refused(check, column, added):
    made = exactm.vectors("edge")
    for text in (with_column(made, added, lambda _: 0.5), made.to_csv(), made.to_json()):
        with pytest.raises(exactm.InputError, match="compared with itself"):
            check(text, pvalue_column=column)


def test_so_is_a_file_in_which_only_some_were_replaced(check):
    text = exactm.vectors("basic").to_csv().replace("2614/109395", P)
    with pytest.raises(exactm.InputError, match=r"line 3: .* compared with itself"):
        check(text)


def test_a_named_column_is_the_only_one_read(check):
    made = exactm.vectors(["edge", "invalid"])

    def report(name, answer, **options):
        found = check(with_column(made, name, answer, **options), pvalue_column=name)
        return found.passed, found.wrong, found.skipped

    assert report("My P", lambda case: 0.123) == (0, 50, 0)  # our `error` refuses nothing
    assert report("p", lambda case: "" if case.error else case.pvalue) == (33, 0, 17)
    assert report("p", lambda case: "error" if case.error else case.pvalue) == (50, 0, 0)
    assert report("pvalue", lambda case: case.pvalue or "error", inputs_only=True) == (50, 0, 0)


def test_answers_in_place_of_ours_are_read_as_they_always_were(check):
    text = exactm.vectors(tables=[[[2, 6], [7, 2]]]).to_csv().replace("2614/109395", P)
    assert check(text).passed == 1


def test_a_few_answers_say_how_little_they_try(check):
    report = check(f"id,pvalue,other\n{ID},{P},1\n")
    assert report.never_tried["alternatives"] == ["less", "greater"]
    assert "Not read: 'other'" in str(report)


def test_repeated_files_add_up_on_the_command_line(run, tmp_path):
    for name, table in (("a", "2 6; 7 2"), ("b", "1 0; 0 1")):
        made = exactm.vectors(tables=[[list(map(int, row.split())) for row in table.split(";")]])
        (tmp_path / f"{name}.json").write_text(made.to_json())
        (tmp_path / f"{name}.csv").write_text(f"table,p\n{table},0.9\n")
        (tmp_path / f"{name}.txt").write_text(made.cases[0].id)
    options = ("--vectors", "json"), ("--answers", "csv"), ("--known-failures", "txt")
    words = [word for option, end in options for n in "ab" for word in (option, f"{n}.{end}")]
    done = run("verify", *words, "--pvalue-column", "p", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["known"] == 2


def test_our_fractions_beside_other_answers_are_refused_when_the_rest_is_cut(tmp_path):
    path = tmp_path / "answers.csv"
    path.write_text("table,pvalue,mine\n2 6; 7 2,2614/109395,0.0216\n")
    with pytest.raises(exactm.InputError, match="--pvalue-column"):
        exactm.verify(answers=path)
    assert not exactm.verify(answers=path, pvalue_column="mine").ok
    assert exactm.verify(answers=path, pvalue_column="pvalue").ok
    path.write_text(path.read_text().replace("mine", "seconds"))
    assert exactm.verify(answers=path).ok


def test_a_second_pvalue_column_is_an_error(run, tmp_path):
    (tmp_path / "a.csv").write_text(f"id,wrong,right\n{ID},0.5,{P}\n")
    columns = "--pvalue-column", "wrong", "--pvalue-column", "right"
    done = run("verify", "--answers", "a.csv", *columns, cwd=tmp_path, status=2)
    assert "--pvalue-column once" in done.stderr
