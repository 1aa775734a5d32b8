"""Run a test once on plain Python kernels and once on compiled ones."""

import math

import pytest

from equikern.solvers.packing import runtime


@pytest.fixture(params=["plain", "compiled"])
def tier(request, monkeypatch):
    monkeypatch.setattr(runtime, "_plain_seconds", {})
    monkeypatch.setattr(runtime, "LOADING_SECONDS", math.inf if request.param == "plain" else 0)
    return request.param
