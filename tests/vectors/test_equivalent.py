"""Equivalent vectors and the theorem of Frank and Tardos, against brute force."""

import itertools
import random
from fractions import Fraction

import pytest

import equikern
from equikern import paper
from equikern.exact import dot
from tests.vectors.test_shrink import random_weights


def sign(value):
    return (value > 0) - (value < 0)


def signs(weights, reach):
    box = itertools.product(range(-reach, reach + 1), repeat=len(weights))
    return [sign(dot(weights, point)) for point in box]


@pytest.mark.parametrize("method", ["smallest", "frank-tardos"])
def test_vectors_are_equivalent_and_within_the_proved_bound(method):
    rng, shrank = random.Random(method), 0
    for _ in range(120):
        count, delta = rng.choice([(1, 3), (2, 5), (3, 2), (4, 1)])
        weights = [Fraction(w, rng.choice([1, 1, 7])) for w in random_weights(rng, count)]
        found = equikern.vector(weights, delta, method=method)
        assert signs(found.vector, 2 * delta) == signs(weights, 2 * delta)
        assert list(map(sign, found.vector)) == list(map(sign, weights))
        if method == "smallest":
            assert found.minimal
            assert found.l1 <= paper.upper_bound(count, delta)
        shrank += found.l1 < sum(map(abs, weights))
    assert shrank > 70


def test_no_smaller_vector_exists_than_a_minimal_one():
    rng = random.Random(0)
    for _ in range(12):
        weights = [rng.getrandbits(50) for _ in range(3)]
        found, expected = equikern.vector(weights, 1), signs(weights, 2)
        order = sorted(range(3), key=weights.__getitem__)
        for rising in itertools.combinations(range(1, found.l1), 3):
            if sum(rising) < found.l1:
                assert signs([rising[order.index(j)] for j in range(3)], 2) != expected


def test_known_vectors():
    assert equikern.vector([1000003, 1414219, 1732057, 2236069], 1).l1 == 122
    assert equikern.vector([10**30, 10**20, 10**10, 1], 1).vector == (27, 9, 3, 1)
    assert equikern.vector([], 1).vector == ()


@pytest.mark.parametrize(("count", "delta"), [(3, 2), (5, 2), (4, 7), (3, 100), (16, 3)])
def test_powers_of_delta_cannot_shrink(count, delta):
    powers = tuple(delta**k for k in range(count))
    assert equikern.vector(powers, delta).vector == powers


def test_twelve_random_entries_are_proved_minimal():
    rng = random.Random(12)
    weights = [rng.getrandbits(256) for _ in range(12)]
    found = equikern.vector(weights, 1)
    assert found.minimal
    assert equikern.separating_pair(weights, found.vector, 1) is None


def test_twenty_enormous_entries_fall_below_a_thousand_bits():
    rng = random.Random(20)
    found = equikern.vector([rng.getrandbits(4096) for _ in range(20)], 1, method="frank-tardos")
    assert max(found.vector).bit_length() < 1000


def test_a_separating_pair_is_found_exactly_when_one_exists():
    rng, verdicts = random.Random(6), []
    for _ in range(200):
        count, delta = rng.choice([(2, 3), (3, 1), (4, 1)])
        first = random_weights(rng, count)
        second = [
            10 * v + rng.choice([0, 0, 0, 1, -6]) for v in equikern.vector(first, delta).vector
        ]
        pair = equikern.separating_pair(first, second, delta)
        assert (pair is None) == (signs(first, 2 * delta) == signs(second, 2 * delta))
        verdicts.append(pair is None)
        if pair:
            x, y = pair
            assert max(map(abs, x + y)) <= delta
            assert (dot(first, x) >= dot(first, y)) != (dot(second, x) >= dot(second, y))
    assert 40 < sum(verdicts) < 160


def test_a_comparison_beyond_the_limits_is_undecided():
    rng = random.Random(1)
    first = [rng.getrandbits(200) for _ in range(60)]
    with pytest.raises(equikern.UndecidedError):
        equikern.separating_pair(first, [weight + 1 for weight in first], 1)


def test_frank_tardos_keeps_signs_within_its_bound():
    rng, shrank = random.Random(7), 0
    for _ in range(80):
        count, delta = rng.randint(1, 4), rng.randint(1, 5)
        weights = random_weights(rng, count)
        small = equikern.frank_tardos(weights, delta)
        assert max(map(abs, small)) <= paper.frank_tardos_bound(count, delta)
        for x in itertools.product(range(1 - delta, delta), repeat=count):
            if sum(map(abs, x)) < delta:
                assert sign(dot(small, x)) == sign(dot(weights, x))
        shrank += sum(map(abs, small)) < sum(map(abs, weights))
    assert shrank > 50


def test_frank_tardos_keeps_an_inequality():
    rng = random.Random(9)
    for _ in range(60):
        weights = random_weights(rng, 3)
        bound = dot(weights, [rng.randint(-2, 2) for _ in weights]) + rng.choice(
            [0, Fraction(-1, 3)]
        )
        small, side = equikern.frank_tardos_inequality(weights, bound, 2)
        for x in itertools.product(range(-2, 3), repeat=3):
            assert (dot(small, x) <= side) == (dot(weights, x) <= bound)
