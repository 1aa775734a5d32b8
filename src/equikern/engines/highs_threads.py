"""Running HiGHS on one thread, in a process where others may have run it first."""

from typing import Any

import highspy


def run(highs: Any) -> None:
    """Run on one thread, or on as many as the host program gave HiGHS: that cannot change."""
    highs.setOptionValue("threads", 1)
    if highs.run() == highspy.HighsStatus.kError:
        highs.setOptionValue("threads", 0)
        highs.run()
