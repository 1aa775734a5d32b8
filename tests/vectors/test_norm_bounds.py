"""The bounds are exact at any size, and the lower one is attained."""

import itertools
from decimal import Decimal, localcontext

import pytest

from equikern.errors import InputError
from equikern.vectors import norm_bounds
from tests.vectors.test_cones import ranks


@pytest.mark.parametrize(("size", "delta"), [(1, 5), (2, 1), (3, 2), (6, 7), (50, 10**9)])
def test_irrational_bounds_are_rounded_down_exactly(size, delta):
    with localcontext(prec=2000):
        root = Decimal(size).sqrt()
        nudge = Decimal("1e-500")
        upper = int(size**2 * (2 * root * delta) ** (size - 1) + nudge)
        generator = int(size * (root * delta) ** (size - 1) + nudge)
    assert norm_bounds.upper_bound(size, delta) == upper
    assert norm_bounds.generator_bound(size, delta) == generator


def test_values_worked_out_from_the_formulas():
    assert norm_bounds.graver_upper_bound(3, 2) == 3 * 24**2
    assert norm_bounds.frank_tardos_bound(2, 3) == 2**32 * 3**8
    assert norm_bounds.papadimitriou_steiglitz_bound(2, 5, 3, 9) == 5 * 6**7 * 10
    assert norm_bounds.static_instance_bits(2, 3, 1) == 2 * 4 * 12


def test_the_improved_bound_is_below_the_earlier_one_from_two_entries():
    for size in range(2, 40):
        assert norm_bounds.upper_bound(size, 3) < norm_bounds.graver_upper_bound(size, 3)


@pytest.mark.parametrize(("size", "delta"), [(2, 5), (3, 2), (3, 3)])
def test_no_smaller_vector_is_equivalent_to_the_powers_of_delta(size, delta):
    hardest = norm_bounds.hardest_vector(size, delta)
    order = ranks(hardest, delta)
    candidates = itertools.product(range(sum(hardest) + 1), repeat=size)
    equivalent = [v for v in candidates if sum(v) <= sum(hardest) and ranks(v, delta) == order]
    assert equivalent == [hardest]
    assert norm_bounds.lower_bound(size, delta) == delta ** (size - 1) <= sum(hardest)


@pytest.mark.parametrize(("size", "delta"), [(0, 1), (3, 0), (2.5, 1)])
def test_a_box_needs_whole_positive_sizes(size, delta):
    with pytest.raises(InputError):
        norm_bounds.upper_bound(size, delta)
