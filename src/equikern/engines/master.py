"""A floating-point LP on HiGHS that grows by columns. It only proposes."""

from collections.abc import Sequence
from itertools import accumulate

import highspy
import numpy as np

from equikern.engines import highs_threads

PRIMAL_SIMPLEX = 4
"""HiGHS's code for the method that can go on from the last basis after columns were added."""

SLICE = 2_000
"""The simplex iterations in one call of `advance`."""


class Master:
    """Minimise the cost of non-negative amounts of columns that add up to `targets`."""

    def __init__(self, targets: Sequence[float]) -> None:
        self._highs = highspy.Highs()
        options = {
            "output_flag": False,
            "presolve": "off",
            "simplex_strategy": PRIMAL_SIMPLEX,
            "simplex_scale_strategy": 0,
            "simplex_iteration_limit": SLICE,
            "dual_feasibility_tolerance": 1e-9,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        sides = np.array(targets, dtype=np.float64)
        nothing = np.zeros(0, dtype=np.int32)
        self._highs.addRows(len(sides), sides, sides, 0, nothing, nothing, np.zeros(0))
        self.iterations = 0

    def add(self, columns: Sequence[Sequence[tuple[int, float]]], costs: Sequence[float]) -> None:
        """Append columns, each given as (row, entry) pairs."""
        starts = np.array([0, *accumulate(map(len, columns))], dtype=np.int32)
        self._highs.addCols(
            len(columns),
            np.array(costs, dtype=np.float64),
            np.zeros(len(columns)),
            np.full(len(columns), np.inf),
            int(starts[-1]),
            starts[:-1],
            np.array([row for column in columns for row, _ in column], dtype=np.int32),
            np.array([entry for column in columns for _, entry in column], dtype=np.float64),
        )

    def advance(self) -> bool:
        """Run a slice of the simplex method, note its `iterations`, and tell if more is needed."""
        highs_threads.run(self._highs)
        self.iterations = max(0, self._highs.getInfo().simplex_iteration_count)
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit)

    def optimum(self) -> tuple[float, list[float], list[float]] | None:
        """Return the cost, the amounts and the rows' prices; None if HiGHS found no optimum."""
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        return self._highs.getObjectiveValue(), solution.col_value, solution.row_dual
