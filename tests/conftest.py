"""Fixtures and settings that all tests share."""

import csv
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20, database=None)
settings.load_profile("seeded")

REFERENCE = Path(__file__).parents[1] / "data" / "reference"


def _number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def pytest_configure(config):
    config.addinivalue_line("markers", "table(name): run once per row of a reference table")


def pytest_generate_tests(metafunc):
    """`@pytest.mark.table("name")` gives the test each row of name.csv as the dict `row`."""
    if marker := metafunc.definition.get_closest_marker("table"):
        rows = _read(marker.args[0])
        metafunc.parametrize("row", rows, ids=[f"line{i + 2}" for i in range(len(rows))])


def _read(name):
    with (REFERENCE / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [{k: _number_or_text(v) for k, v in row.items()} for row in csv.DictReader(file)]


@pytest.fixture(scope="session")
def reference():
    """A function that gives all rows of a reference table."""
    return _read
