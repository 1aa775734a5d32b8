"""A search in a process of its own answers, stops when asked, and is ended when it does not."""

import os
import time

import pytest

from equikern.budget import Budget
from equikern.engines.isolation import isolated


def chatty(budget):
    os.write(1, b"solver output\n")
    return budget.threads


def obedient(budget):
    budget.stop.wait()
    return "best so far"


def deaf(budget):
    time.sleep(3600)


def crashing(budget):
    os._exit(9)


def failing(budget):
    raise ValueError("refused")


def test_the_result_comes_back():
    assert isolated(chatty, Budget(threads=3)) == 3


def test_a_search_hands_in_its_best_at_the_limit(monkeypatch):
    monkeypatch.setattr("equikern.engines.isolation.GRACE_SECONDS", 60)
    assert isolated(obedient, Budget().within(0.1)) == "best so far"


@pytest.mark.parametrize("search", [deaf, crashing])
def test_a_search_that_never_answers_gives_nothing(search):
    assert isolated(search, Budget().within(0.1)) is None


def test_an_error_is_raised_here():
    with pytest.raises(ValueError, match="refused"):
        isolated(failing, Budget())
