"""Read BPPLIB's bin packing and cutting stock files."""

from collections import Counter

from equikern.exact import whole
from equikern.formats.number_lines import whole_file
from equikern.formats.options import Source
from equikern.problems import CuttingStock


def read_bpp(source: Source) -> CuttingStock:
    """Read n, the capacity, and n sizes. Equal sizes become one type, ordered by first mention."""
    with whole_file(source.text) as lines:
        count, capacity = lines.count("the number of items"), lines.number("the capacity")
        demands = Counter(*lines.table(count, "size"))
    return CuttingStock(list(demands), list(demands.values()), capacity)


def read_csp(source: Source) -> CuttingStock:
    """Read n, the capacity, and n lines ``size demand``."""
    with whole_file(source.text) as lines:
        count, capacity = lines.count("the number of types"), lines.number("the capacity")
        sizes, demands = lines.table(count, "size", "demand")
    return CuttingStock(sizes, [whole(demand, "a demand", 0) for demand in demands], capacity)
