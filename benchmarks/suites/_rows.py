"""Random rows, for the suites that measure the row reducer."""

import random

from equikern import LinearModel, Row, Variable


def random_rows(terms, seed, count=1, bits=256):
    """Return a model of 0/1 rows with random weights, each cut at 30% to 50% of its sum."""
    rng = random.Random(f"{terms} {seed}")
    rows = []
    for number in range(count):
        weights = [rng.getrandbits(bits) + 1 for _ in range(terms)]
        limit = sum(weights) * rng.randint(30, 50) // 100
        rows.append(Row(f"r{number}", range(terms), weights, upper=limit))
    return LinearModel([Variable(f"x{j}", 0, 1, integer=True) for j in range(terms)], rows)
