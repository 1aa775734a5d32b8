"""Where the tests find instances with known answers."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """Public instances with published answers, which are not part of the project."""
    if not os.environ.get("EQUIKERN_DATA"):
        pytest.skip("EQUIKERN_DATA is not set")
    return Path(os.environ["EQUIKERN_DATA"])


@pytest.fixture(scope="session")
def cases():
    """Small models and schedules with exact answers."""
    return Path(__file__).parent / "cases"
