"""Models with known answers: those that common solvers fail on, and published optima."""

import csv
import math

import pytest

from equikern.budget import Budget
from equikern.exact import parse_number
from equikern.formats.reading import read
from equikern.solvers.linear import solve_linear

PUBLISHED = [
    *(f"mps/{name}.mps.gz" for name in ("p0033", "p0282", "lseu", "gt2", "flugpl", "egout")),
    *("mps-format/e226.mps", "mps-format/semicon1.mps", "lp/findRoot.lp", "opb/enigma.opb"),
]


def table(path):
    with path.open(newline="") as lines:
        return {line["file"]: line for line in csv.DictReader(lines)}


@pytest.mark.parametrize("reduce", [False, True])
def test_models_that_common_solvers_get_wrong(cases, reduce):
    for name, line in table(cases / "answers.csv").items():
        result = solve_linear(read(cases / name), Budget(), reduce=reduce)
        optimum = parse_number(line["objective"]) if line["objective"] else None
        assert (result.status, result.objective) == (line["status"], optimum), name


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_optima(data, name):
    result = solve_linear(read(data / name), Budget())
    assert result.status == "optimal"
    published = float(table(data / "answers.csv")[name]["answer"])
    assert math.isclose(result.objective, published, rel_tol=1e-6)
