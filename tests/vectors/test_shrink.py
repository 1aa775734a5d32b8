"""Every method on one row, against brute force and the independent checker."""

import itertools
import random

import pytest

from equikern.budget import Budget
from equikern.certificates.claims import Claim, Side, confirm
from equikern.exact import dot
from equikern.vectors import shrink as choice
from equikern.vectors.oracles.diagram import DecisionDiagram
from equikern.vectors.question import Cut, Frame
from equikern.vectors.shrink import shrink


def random_weights(rng, count):
    unit, bits = rng.getrandbits(rng.choice([12, 40, 90])) + 1, rng.choice([2, 6, 20, 62, 64, 200])
    draw = rng.choice(
        [
            lambda: rng.getrandbits(bits),
            lambda: unit + rng.randint(0, 9),
            lambda: unit * rng.randint(0, 5) + rng.randint(-3, 3),
            lambda: sum(rng.randint(0, 2) * 10 ** (12 * level) for level in range(4)),
            lambda: rng.choice([unit, 3 * unit + 1, 7]),
            lambda: round(10**12 * rng.randint(1, 9) / 7),
        ]
    )
    return [draw() * rng.choice([1, 1, -1]) for _ in range(count)]


def random_cuts(rng, weights, ranges):
    def value():
        return dot(weights, [rng.randint(0, size) for size in ranges]) + rng.choice([-1, 0, 0, 5])

    return rng.choice([[Cut(value())], [Cut(value(), True)], [Cut(value()), Cut(value())]])


def sides(weights, values, cuts, ranges):
    return [
        [(total > value) - (cut.sign and total < value) for value, cut in zip(values, cuts)]
        for point in itertools.product(*(range(size + 1) for size in ranges))
        for total in [dot(weights, point)]
    ]


def shrunk(weights, ranges, cuts, method="smallest"):
    frame = Frame(weights, [0] * len(weights), ranges, cuts)
    answer = shrink(frame.question, method, Budget())
    new, values = frame.restore(answer)
    old = Side(tuple(weights), tuple(cut.value for cut in cuts))
    confirm(Claim(tuple(ranges), tuple(c.sign for c in cuts), old, Side(new, values)), answer.proof)
    return new, values, answer


@pytest.mark.parametrize("method", ["smallest", "levels", "frank-tardos"])
def test_rows_keep_their_sides_and_signs(method, monkeypatch):
    if method == "levels":
        monkeypatch.setattr(choice, "_DIRECT_LOG_POINTS", 0)
        monkeypatch.setattr(choice, "smallest", lambda question, *_: question.unchanged("off"))
    rng, shrank, split = random.Random(method), 0, 0
    for _ in range(400):
        ranges = [rng.choice([0, 1, 1, 1, 2, 4]) for _ in range(rng.randint(1, 7))]
        ranges = rng.choice([ranges, ranges, ranges, [rng.randint(20, 45), 9, 1]])
        weights = random_weights(rng, len(ranges))
        cuts = random_cuts(rng, weights, ranges)
        new, values, answer = shrunk(weights, ranges, cuts, method)
        old_values = [cut.value for cut in cuts]
        assert sides(new, values, cuts, ranges) == sides(weights, old_values, cuts, ranges)
        assert all(a * b > 0 or b == 0 for a, b in zip(weights, new))
        assert answer.lower_bound <= answer.l1 <= sum(map(abs, weights))
        assert method != "smallest" or answer.lower_bound == answer.l1
        shrank += answer.l1 < sum(map(abs, weights))
        split += len(answer.proof) > 1
    assert shrank > 300
    assert method == "smallest" or split > 100


def rows_of_norm_below(norm, count):
    return (row for row in itertools.product(range(norm), repeat=count) if sum(row) < norm)


def test_no_smaller_row_exists_than_a_minimal_one():
    rng, tried = random.Random(1), 0
    for _ in range(120):
        ranges = [rng.choice([1, 1, 2, 3]) for _ in range(rng.randint(2, 4))]
        weights = [abs(weight) + 1 for weight in random_weights(rng, len(ranges))]
        points = list(itertools.product(*(range(size + 1) for size in ranges)))
        limit = dot(weights, rng.choice(points[:-1]))
        _, _, answer = shrunk(weights, ranges, [Cut(limit)])
        inside = [point for point in points if dot(weights, point) <= limit]
        outside = [point for point in points if dot(weights, point) > limit]
        for row in rows_of_norm_below(min(answer.lower_bound, 14), len(ranges)):
            tried += 1
            assert max(dot(row, x) for x in inside) >= min(dot(row, x) for x in outside)
    assert tried > 5000


@pytest.mark.parametrize(("count", "forms"), [(2, 5), (3, 10), (4, 27), (5, 119)])
def test_threshold_functions_have_the_published_number_of_forms(count, forms):
    """OEIS A000617. Weights up to 5 reach every threshold function of five variables."""
    rng, found = random.Random(count), set()
    for small in itertools.combinations_with_replacement(range(6), count):
        weights = [weight * 10**20 + rng.getrandbits(40) for weight in small]
        for limit in range(-1, sum(small) + 1):
            new, values, _ = shrunk(weights, [1] * count, [Cut(limit * 10**20 + 10**19)])
            found.add((tuple(sorted(new)), values))
    assert len(found) == forms


def test_a_random_row_of_34_terms_is_proved_minimal():
    rng = random.Random(34)
    weights = [rng.getrandbits(256) for _ in range(34)]
    _, _, answer = shrunk(weights, [1] * 34, [Cut(sum(weights) // 3)])
    assert answer.lower_bound == answer.l1 < 2**34


def test_a_long_row_of_modest_numbers_goes_through_the_diagram():
    rng = random.Random(2)
    weights = [rng.randint(3_000, 9_000) for _ in range(70)]
    new, (cut,), answer = shrunk(weights, [1] * 70, [Cut(10_500)])
    assert answer.lower_bound == answer.l1 < sum(weights) / 3
    for size in range(5):
        for chosen in itertools.combinations(
            sorted(zip(weights, new))[: 70 if size < 4 else 20], size
        ):
            assert (sum(w for w, _ in chosen) <= 10_500) == (sum(v for _, v in chosen) <= cut)


STRUCTURED = {
    "near-equal": (lambda rng: 10**40 + rng.randrange(1000), 1000, 24),
    "round sums and fees": (lambda rng: rng.randint(1, 500) * 10**15 + rng.randrange(50), 300, 24),
    "a hidden unit": (lambda rng: rng.randint(1, 10**5) * (3**70 + 2) + rng.randrange(9), 200, 30),
    "mixed radix": (
        lambda rng: rng.randint(1, 3) * 7**40 + rng.randrange(3) * 7**20 + rng.randrange(2),
        100,
        24,
    ),
    "rounded thirds": (lambda rng: (rng.randint(1, 30) * 10**17 + 1) // 3, 400, 16),
    "rounded sevenths": (lambda rng: (rng.randint(1, 99) * 10**17 + 3) // 7, 400, 18),
}


@pytest.mark.parametrize("kind", STRUCTURED)
@pytest.mark.parametrize("sign", [False, True])
def test_long_structured_rows_shrink_without_enumeration(kind, sign):
    draw, count, bits = STRUCTURED[kind]
    rng = random.Random(kind)
    weights = [draw(rng) for _ in range(count)]
    point = [rng.randrange(2) for _ in weights]
    limit = dot(weights, point)
    new, (cut,), _ = shrunk(weights, [1] * count, [Cut(limit, sign)])
    assert max(new).bit_length() <= bits
    for _ in range(300):
        near = list(point)
        for j in rng.sample(range(count), 2):
            near[j] ^= 1
        assert (dot(weights, near) <= limit) == (dot(new, near) <= cut)


def test_the_minimum_does_not_depend_on_coordinates_or_on_the_oracle(monkeypatch):
    rng = random.Random(13)
    for _ in range(40):
        ranges = rng.choice([[1] * rng.randint(12, 20), [rng.choice([1, 2, 6]) for _ in range(8)]])
        weights = [rng.getrandbits(rng.choice([11, 12])) + 1 for _ in ranges]
        cuts = random_cuts(rng, weights, ranges)
        expected = shrunk(weights, ranges, cuts)[2]
        with monkeypatch.context() as patch:
            patch.setattr("equikern.vectors.smallest._REBASE_FROM", 0)
            patch.setattr("equikern.vectors.smallest.choose_oracle", diagram)
            found = shrunk(weights, ranges, cuts)[2]
        assert found.l1 == found.lower_bound == expected.l1 == expected.lower_bound


def diagram(weights, ranges, limits, budget, _):
    return DecisionDiagram(weights, ranges, limits, 10**7, budget)
