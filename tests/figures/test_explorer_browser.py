"""The explorer in a real Chromium, used as a student would. The Python code says what is right."""

import random
import re
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactm
from exactm import Table
from exactm.tables.design import ALTERNATIVES
from exactm.writing.rationals import fraction_text, readable
from tests import brute_force

pytest.importorskip("playwright")

from tests.figures.explorer_browser import CHROMIUM, chromium

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

TABLE = [[2, 6], [7, 2]]
LAPTOP = {"width": 1366, "height": 768}
SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page(offline=True, has_touch=True)


@pytest.fixture
def visit(tab, tmp_path):
    """`visit(html)` opens it as a file. The test fails on any error, and on any other request."""
    file, seen = tmp_path / "page.html", []
    listeners = {
        "pageerror": lambda error: seen.append(str(error)),
        "console": lambda message: seen.append(message.text),
        "request": lambda request: seen.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def visit(html, viewport=LAPTOP):
        file.write_text(html, encoding="utf-8")
        tab.set_viewport_size(viewport)
        tab.goto(file.as_uri())
        return tab

    yield visit
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert set(seen) == {file.as_uri()}


def shown(page, name):
    return page.text_content(f"#{name}:not(input), [data-show={name}]")


def number(text):
    return Fraction(text.strip("≈= %").translate(SUPERSCRIPTS).replace("×10", "e"))


def assert_shows(page, table, alternative="two-sided"):
    cells = "[s1.value, s2.value, ...all('.count').map((cell) => cell.textContent)].map(Number)"
    assert page.evaluate(cells) == [*table[0], *table[1]]
    result = exactm.m_test(Table(table), alternative)
    assert shown(page, "pvalue") == fraction_text(result.pvalue)
    assert shown(page, "probability") == fraction_text(
        exactm.probability(Table(table), alternative)
    )
    assert number(shown(page, "pvalueDecimal")) == Fraction(readable(result.pvalue, 4))
    assert page.locator("circle.tie").count() == result.ties - 1


def square(page, successes, sizes):
    """The middle of a table's square, in the window."""
    box = page.locator("#squares").bounding_box()
    x, y = ((count + 0.5) / (size + 1) for count, size in zip(successes, sizes, strict=True))
    return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]


def heights(page, graph):
    """The points of a drawn curve, read against the numbers on its axis."""
    top = number(page.locator(f"#{graph} .beside").last.text_content())
    points = re.findall(r"[ML](.*?),([^ML]*)", page.get_attribute(f"#{graph} .curve", "d"))
    return {Fraction(x): (1 - float(y)) * top for x, y in points}


def test_keys_clicks_drags_and_taps_move_the_table(visit):
    page = visit(exactm.explore(TABLE).html())
    assert_shows(page, TABLE)
    for key in "Up", "Up", "Up", "Right":  # the third meets the edge
        page.keyboard.press(f"Arrow{key}")
    assert_shows(page, [[3, 8], [6, 0]])
    page.mouse.click(*square(page, (9, 1), (9, 8)))
    for key in "Left", "Down":
        page.keyboard.press(f"Arrow{key}")
    assert_shows(page, [[8, 0], [1, 8]])
    page.mouse.down()
    page.mouse.move(*square(page, (-3, 4), (9, 8)))
    assert_shows(page, [[0, 4], [9, 4]])
    page.mouse.up()
    page.touchscreen.tap(*square(page, (5, 5), (9, 8)))
    assert_shows(page, [[5, 5], [4, 3]])
    assert "does not reject" in page.inner_text(".headline")


def test_the_controls_change_the_design(visit):
    page = visit(exactm.explore(TABLE).html())
    for size in "1", "0", "180":  # the shares outlast sizes that cannot hold them
        page.fill("#n1", size)
    page.fill("#n2-slider", "200")
    assert_shows(page, [[40, 150], [140, 50]])
    page.click("text=greater")
    page.wait_for_function("document.activeElement.id === 'grid'")
    page.keyboard.press("ArrowLeft")
    page.fill("#s2", "7")
    assert_shows(page, [[39, 7], [141, 193]], "greater")
    assert "higher in group 2 (θ) than in group 1" in page.inner_text("#null")
    page.click("#reset")
    assert_shows(page, TABLE)


def test_bad_entries_are_refused_and_change_nothing(visit):
    page = visit(exactm.explore(TABLE).html())
    entries = {"#n1": ["201", "-1", "2.5"], "#s2": ["9", ""], "#level": ["2", "1/0", "five"]}
    for (control, texts), limit in zip(entries.items(), ["200", "size", "0 to 1"], strict=True):
        before = page.input_value(control)
        for text in texts:
            page.fill(control, text)
            assert limit in page.inner_text("[role=alert]:visible")
        page.locator(control).blur()
        assert page.input_value(control) == before
    assert_shows(page, TABLE)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_each_panel_is_right(visit, alternative):
    page = visit(exactm.explore(TABLE, alternative, alpha="1/10").html())

    exact = brute_force.design((9, 8), 2, alternative)
    probability, pvalue, _ = exact[(2, 6), (7, 2)]
    pixels = page.evaluate("[...squares.getContext('2d').getImageData(0, 0, 10, 9).data]")
    lightness = {True: [], False: []}
    for ((s1, s2), _), (other, _, _) in sorted(exact.items(), key=lambda item: item[1]):
        red, green, blue = pixels[4 * (10 * (8 - s2) + s1) :][:3]
        assert (red > blue) == (other <= probability)
        lightness[red > blue].append(red + green + blue)
    assert all(shades == sorted(shades, reverse=True) for shades in lightness.values())
    assert shown(page, "tail") == str(len(lightness[True]))
    assert shown(page, "pvalue") == str(pvalue)

    rows = page.evaluate("[...steps.rows].map((row) => [...row.cells].map((c) => c.textContent))")
    path = exactm.explain(TABLE, alternative).steps
    for (_, table, change, value), step in zip(rows, path, strict=True):
        assert table.split() == str(step.table[0]).split()
        assert number(value) in (step.probability, Fraction(readable(step.probability, 4)))
        if step.number:
            parts = [part.strip().strip("()").split("·") for part in change[2:].rsplit("/", 1)]
            above, below = (number(a) * int(b[0] if b else 1) for a, *b in parts)
            assert above / below == step.change

    area = sum(heights(page, "curve").values()) / 200
    assert area == pytest.approx(float(probability), rel=1e-3)

    name = "m-test" if alternative == "two-sided" else alternative
    test = exactm.power((9, 8), alpha="1/10")[name]
    rates = {theta: 100 * test.power_at(theta, theta) for theta in heights(page, "rate")}
    assert heights(page, "rate") == pytest.approx({t: float(r) for t, r in rates.items()})
    assert shown(page, "rejectedTables") == str(len(test.region))
    assert shown(page, "worst") == f"{readable(max(rates.values()), 3)}%"
    assert rates[Fraction(shown(page, "worstTheta"))] == max(rates.values())
    average = max(p for _, p, _ in exact.values() if p <= Fraction(1, 10))
    assert shown(page, "average") == f"{readable(100 * mpq(average), 3)}%"


def test_the_marks_stand_on_their_squares(visit):
    page = visit(exactm.explore(TABLE).html())
    for mark, successes in ("observed", (2, 6)), ("tie", (7, 2)), ("base", (0, 0)):
        box = page.locator(f"circle.{mark}").bounding_box()
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        assert middle == pytest.approx(square(page, successes, (9, 8)), abs=1)


def test_the_formula_is_that_of_the_curve(visit):
    page = visit(exactm.explore(TABLE).html())
    formulas = {  # the paper's equations (2) and (4); inner_text flattens the exponents
        "two-sided": "C(9,2)C(8,6)θ8(1−θ)9.",
        "less": "2C(9,2)θ2(1−θ)7∫0θC(8,6)q6(1−q)2dq.",
        "greater": "2C(8,6)θ6(1−θ)2∫0θC(9,2)q2(1−q)7dq.",
    }
    for alternative, formula in formulas.items():
        page.check(f"#{alternative}")
        assert formula in "".join(page.inner_text("#curve-panel").split())


def test_a_level_is_read_exactly_and_ties_are_rejected_together(visit):
    page = visit(exactm.explore(TABLE).html())
    # The p-value and the tail of 30 tables are those of `explain`.
    for level, tables, verdict in ("2614/109395", "30", "rejects"), ("0,0238950591", "28", "not"):
        page.fill("#level", level)
        assert shown(page, "rejectedTables") == tables
        assert verdict in page.inner_text(".headline")
    page.fill("#level", "0")
    assert "none is rejected" in page.inner_text("#rate-panel")


def test_random_and_extreme_tables(visit):
    page, rng = visit(exactm.explore(TABLE).html()), random.Random(1)
    tables = [[[0, 0], [0, 0]], [[2, 0], [3, 0]], [[0, 200], [200, 0]]]
    tables += [[[rng.randrange(26) for _ in "12"] for _ in "sf"] for _ in range(3)]
    for table in tables:
        for alternative in ALTERNATIVES:
            changes = {"successes": table[0], "sizes": list(Table(table).design().sizes)}
            page.evaluate(
                "(c) => (choose(c), showChoices())", changes | {"alternative": alternative}
            )
            assert_shows(page, table, alternative)
            assert not re.search("NaN|Infinity|undefined", page.inner_html("main"))


def test_decimals_are_rounded_as_in_python(visit):
    page, rng = visit(exactm.explore(TABLE).html()), random.Random(2)
    values = [mpq(k, 10**e) for k in (0, 1, 12345, 12355, 99995, 99994) for e in (5, 8, 9, 130)]
    values += [
        mpq(rng.randrange(10**6), rng.randrange(10**6, 10 ** rng.randint(7, 12)))
        for _ in range(200)
    ]
    texts = page.evaluate(
        "(texts) => texts.map((text) => equalsText(parseFraction(text)))",
        list(map(fraction_text, values)),
    )
    for value, text in zip(values, texts, strict=True):
        assert number(text) == Fraction(readable(value, 4))
        assert text.startswith("=") == (number(text) == value)


def test_labels_and_warnings_stay_text(visit):
    labels = ["</script><script>throw 1</script>", '<img src=x> & "{{settings}}"', "<!--", r"$\1$"]
    table = Table(TABLE, tuple(labels[:2]), tuple(labels[2:]), warnings=("<b>doubt\u202e",))
    page = visit(exactm.explore(table).html())
    assert [shown(page, name) for name in ("success", "failure", "group1", "group2")] == labels
    assert shown(page, "remarks") == r"Warning: <b>doubt\u202e."
    assert_shows(page, TABLE)


@pytest.mark.parametrize(
    ("width", "height", "fits"), [(340, 640, False), (1024, 768, False), (1920, 1080, True)]
)
def test_the_layout_fits_a_phone_and_a_projector(visit, width, height, fits):
    viewport = {"width": width, "height": height}
    page = visit(exactm.explore(TABLE).html(), viewport)
    if fits:
        assert page.evaluate("document.querySelector('main').offsetHeight") < height
    labelled = Table(((0, 200), (200, 0)), ("W" * 80, "no"), ("a long name " * 5, "B"))
    page = visit(exactm.explore(labelled, "less").html(), viewport)
    page.focus("#grid")
    before = page.locator("#grid").bounding_box()
    page.mouse.click(*square(page, (120, 100), (200, 200)))
    assert page.locator("#grid").bounding_box() == before
    overflowing = "all('html, section, #scroller').filter((e) => e.scrollWidth > e.clientWidth)"
    for alternative in "less", "two-sided":
        page.check(f"#{alternative}")
        assert not page.evaluate(overflowing)


def test_explorers_in_one_notebook_keep_to_themselves(visit):
    other = Table(((1, 3), (3, 1)), ('"></iframe>', "&amp;"))
    outputs = [exactm.explore(table)._repr_html_() for table in (TABLE, other)]
    page = visit(f"<!DOCTYPE html><meta charset=utf-8>{''.join(outputs)}")
    first, second = page.frames[1:]
    second.focus("#grid")
    page.keyboard.press("ArrowRight")
    assert_shows(first, TABLE)
    assert_shows(second, [[2, 3], [2, 1]])
    assert (shown(second, "success"), shown(second, "failure")) == other.outcome_labels
    second.wait_for_function("Math.abs(innerHeight - document.body.offsetHeight) < 3")
