"""Public instances against their published optima."""

import csv
import re

import pytest

from equikern.exact import parse_number
from equikern.formats import ReadOptions, read
from tests.solvers.packing.reference import solved

FAMILIES = {
    "Pisinger": r"knapsack01/(f\d_.*|knapPI[\d_]+|.*#.*0)",
    "Burkardt": r"knapsack01-burkardt/.*",
    "Jooken": r"knapsack01/.*(_g_[26]_|_c_1000000_).*",
    "unbounded": r"ukp/.*",
    "mknap": r"mkp/mknap[12]\.txt#.*",
}


@pytest.mark.parametrize("family", FAMILIES)
def test_published_optima_are_proved(family, data):
    with (data / "answers.csv").open(newline="") as table:
        lines = [line for line in csv.DictReader(table) if line["answer"]]
    lines = [line for line in lines if re.fullmatch(FAMILIES[family], line["file"])]
    assert len(lines) >= 5
    for line in lines:
        name, _, instance = line["file"].partition("#")
        result = solved(read(data / name, ReadOptions(instance=instance or None)))
        places = len(line["answer"].partition(".")[2])
        assert round(result.objective, places) == parse_number(line["answer"]), line["file"]
