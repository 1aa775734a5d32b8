"""Read the knapsack files of kplib."""

from equikern.formats.number_lines import whole_file
from equikern.formats.options import Source
from equikern.problems import Knapsack


def read(source: Source) -> Knapsack:
    """Read n, the capacity, and n lines ``profit weight``."""
    with whole_file(source.text) as lines:
        count, capacity = lines.count("the number of items"), lines.number("the capacity")
        profits, weights = lines.table(count, "profit", "weight")
    return Knapsack(weights, profits, capacity)
