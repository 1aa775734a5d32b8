"""Solution files: ours and other solvers' on the way in, ours on the way out."""

from equikern.formats.result_writer import RESULT_FORMATS, render_result
from equikern.formats.solution_reader import SolutionFile, read_solution

__all__ = ["RESULT_FORMATS", "SolutionFile", "read_solution", "render_result"]
