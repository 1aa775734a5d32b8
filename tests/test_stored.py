"""Files that were written with a released format still open, check and lift."""

from pathlib import Path

import pytest

import equikern
from equikern.certificates.file import load, step_types

STORED = Path(__file__).parent / "stored"
CERTIFICATES = sorted(STORED.glob("*/*.cert"))


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_stored_reduction_checks_and_lifts(path):
    source, (output,) = path.with_suffix(".in.json"), path.parent.glob(f"{path.stem}.out.*")
    equikern.check(source, output, path)
    lifted, direct = equikern.lift(path, path.with_suffix(".solution.json")), equikern.solve(source)
    assert (lifted.values is None, lifted.objective) == (direct.values is None, direct.objective)


def test_a_stored_cut_list_opens():
    expected = equikern.CuttingStock([4, "2.5"], [2, 4], "9.2", "0.1", ["a", "b"])
    assert equikern.read(STORED / "1" / "cutting.in.json") == expected


def test_every_kind_of_step_is_stored():
    assert {type(step) for path in CERTIFICATES for step in load(path).steps} == set(step_types())
