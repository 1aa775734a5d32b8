"""The engines work after the host program has run HiGHS with its own thread count."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

SCRIPT = """
import highspy
from equikern.engines.master import Master

host = highspy.Highs()
host.setOptionValue("output_flag", False)
host.setOptionValue("threads", 3)
host.addVar(0, 1)
host.run()
master = Master([6.0])
master.add([[(0, 2.0)]], [1.0])
master.advance()
assert master.optimum()[0] == 3
"""


def test_the_column_lp_is_solved_after_a_host_run_with_three_threads():
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        assert fresh.submit(exec, SCRIPT, {}).exception() is None
