"""A report shows how the table was read. `decimal` is the independent route to a percentage."""

import random
from decimal import ROUND_HALF_EVEN, Decimal

import pytest

import exactm
from exactm.writing.rationals import percentage


def test_a_report_shows_group_sizes_and_percentages_also_of_an_empty_group():
    table = exactm.Table(((19, 0, 0), (1, 0, 3)), ("ill", "well"), ("a", "b", "c"))
    assert exactm.m_test(table).report().splitlines()[2:6] == [
        "                     a  b           c",
        "ill         19 (95.0%)  0  0   (0.0%)",
        "well         1  (5.0%)  0  3 (100.0%)",
        "group size  20          0  3",
    ]


def test_a_percentage_is_rounded_once_from_its_exact_value():
    rng = random.Random(1)
    for _ in range(2000):
        whole = rng.choice([16, 80, 400, 2000, 2 * 10**15, rng.randint(1, 10**19)])
        part = rng.randint(whole // 1000 + 1, whole - whole // 1000 - 1)
        expected = (Decimal(100 * part) / whole).quantize(Decimal("0.1"), ROUND_HALF_EVEN)
        assert percentage(part, whole) == f"{expected}%"
    # As a double, this ratio is the tie 0.25%, which would round down.
    assert percentage(10**17 + 1, 4 * 10**19) == "0.3%"


def test_a_refusal_for_size_says_which_shape_and_labels_were_read():
    table = exactm.Table(((900, 50, 7),) * 8, tuple("abcdefgh"), ("id", "age", "dose"))
    with pytest.raises(exactm.TooLargeError) as refusal:
        exactm.m_test(table)
    read = "8 outcomes ('a', 'b', 'c', 'd', 'e', 'f', ...) in 3 groups ('id', 'age', 'dose')"
    assert read in str(refusal.value)
