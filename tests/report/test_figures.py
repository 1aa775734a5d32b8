"""Numbers and names as reports write them."""

from fractions import Fraction

import pytest

from equikern.report.figures import full, short
from equikern.report.names import printable, shortened

TIMES = "\N{MULTIPLICATION SIGN}"


@pytest.mark.parametrize(
    ("value", "written"),
    [(0, "0"), (-1234567, "-1,234,567"), (Fraction(-1, 4), "-0.25"), (Fraction(7, 3), "7/3")],
)
def test_small_numbers_are_exact(value, written):
    assert full(value) == short(value) == written


def test_only_a_rounded_number_is_marked():
    assert short(10**30) == "10³⁰"
    assert short(10**30 - 1) == short(10**30 + 1) == "≈10³⁰"
    assert short(-125 * 10**4998) == f"-1.25{TIMES}10⁵⁰⁰⁰"
    assert short(Fraction(2, 3 * 10**20)) == f"≈6.67{TIMES}10⁻²¹"
    assert short(Fraction(10**20 + 1, 4 * 10**18)) == "≈25"
    assert full(10**5000) == "1" + "0" * 5000


def test_only_characters_that_act_or_hide_are_spelled_out():
    assert printable("Größe 重量\xa0[bold]") == "Größe 重量\xa0[bold]"
    assert printable("a\n\x1b\x9b\u202e\udc80") == "a\\n\\x1b\\x9b\\u202e\\udc80"


def test_a_long_name_keeps_both_ends():
    assert shortened("capacity_of_plant_17", 10) == "capaci…_17"
    assert shortened("short", 10) == "short"
