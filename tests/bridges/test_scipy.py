"""`milp` against SciPy's own."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse

import equikern
from equikern.bridges.scipy import Bounds, LinearConstraint, milp, to_model
from tests.bridges.models import BEST, CAPACITY, OPTIMUM, PROFITS, WEIGHTS

COSTS = [-profit for profit in PROFITS]
A = [[1, 2], [3, 0]]


def test_random_problems_agree_with_scipy():
    rng, statuses = np.random.default_rng(1), set()
    for _ in range(30):
        matrix, lower = rng.integers(-5, 9, (3, 5)), rng.integers(-9, 30, 3)
        costs = rng.integers(-9, 9, 5)
        arguments = {
            "integrality": rng.integers(0, 4, 5),
            "bounds": optimize.Bounds(rng.integers(1, 3, 5), 4),
            "constraints": optimize.LinearConstraint(matrix, lower, lower + 6.5),
        }
        theirs = optimize.milp(costs, **arguments, options={"mip_rel_gap": 0})
        ours = milp(costs, **arguments, options={"jobs": 1})
        assert (ours.status, ours.success) == (theirs.status, theirs.success)
        assert theirs.keys() <= ours.keys()
        if ours.success:
            assert ours.fun == costs @ ours.x == pytest.approx(theirs.fun, abs=1e-4)
        statuses.add(ours.status)
    assert statuses == {0, 2}


@pytest.mark.parametrize(
    "constraints",
    [
        LinearConstraint(A, 1, [4, 5]),
        optimize.LinearConstraint(sparse.csc_matrix(A), 1, [4, 5]),
        (np.array(A), [1], (4, 5)),
        (pd.DataFrame(A), 1, pd.Series([4, 5], index=[7, 3])),
        (sparse.csr_matrix(A).todense(), 1, [4, 5]),
        (sparse.coo_array(([1, 1, 1, 3], ([0, 0, 0, 1], [0, 1, 1, 0]))), 1, [4, 5]),
        [(A[0], 1, 4), optimize.LinearConstraint(A[1], 1, 5)],
        [(A[0], 1, 4), (A[1], 1, 5), (np.zeros((0, 2)), 0, 0)],
    ],
)
def test_every_form_of_constraint_reads_the_same(constraints):
    rows = to_model([1, 1], constraints=constraints).rows
    assert rows == (equikern.Row("c0", [0, 1], [1, 2], 1, 4), equikern.Row("c1", [0], [3], 1, 5))


@pytest.mark.parametrize("presolve", [True, False])
def test_large_integers_are_exact(presolve):
    result = milp(
        COSTS,
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=(WEIGHTS, -np.inf, CAPACITY),
        options={"presolve": presolve, "time_limit": 60, "disp": False},
    )
    assert (tuple(result.x), result["fun"], result.mip_gap) == (BEST, -OPTIMUM, 0)


def test_fractions_and_an_unbounded_problem():
    assert milp([1], constraints=([Fraction(3, 7)], 0.1, np.inf)).x[0] == Fraction(7, 30)
    assert (milp([-1]).status, milp([-1]).fun) == (3, None)


def test_scipys_constraint_loses_digits_and_draws_one_warning():
    with pytest.warns(equikern.EquikernWarning, match="and so are 5 more") as caught:
        to_model(COSTS, constraints=optimize.LinearConstraint(WEIGHTS, ub=CAPACITY))
    assert len(caught) == 1


def test_an_unknown_option_draws_a_warning():
    with pytest.warns(equikern.EquikernWarning, match="node_limit"):
        milp([1], options={"node_limit": 5})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"c": A}, "one dimension"),
        ({"c": [1, np.nan]}, "not a finite number"),
        ({"integrality": [1, 4]}, "0, 1, 2 or 3"),
        ({"integrality": [1, 1, 1]}, "integrality must be one number or a list of 2"),
        ({"bounds": 5}, "pair"),
        ({"constraints": 5}, "constraints must be"),
        ({"constraints": [5]}, "each constraint"),
        ({"constraints": ([1, 2, 3], 0, 1)}, "3 columns for 2 variables"),
        ({"constraints": ([A], 0, 1)}, "two dimensions"),
        ({"constraints": (A, 0, [1, 2, 3])}, "ub must be"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(equikern.InputError, match=cause):
        milp(**{"c": [1, 1], **arguments})


def test_scipy_is_not_needed_and_finding_no_bridge_imports_nothing():
    script = """
import sys
sys.modules["scipy"] = None
from equikern.bridges import bridge_for
assert bridge_for("model.lp") is None
assert not {"numpy", "ortools", "pulp", "pyomo"} & set(sys.modules)
import equikern
assert equikern.milp([1], integrality=1, constraints=([2], 3, 9)).fun == 2
"""
    subprocess.run([sys.executable, "-c", script], check=True)
