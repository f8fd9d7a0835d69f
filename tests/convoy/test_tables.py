"""The convoy against the reference tables."""

import pytest

from hwlib import convoy, resistance
from hwlib.bodies import Wigley


def ship(row):
    return Wigley(row["L"], row["B"], row["T"]), row["U"]


def assert_total(row, method):
    case = {"ships": row["n"], "spacing": row["spacing"], "water_depth": row["h"]}
    total = convoy.wave_resistance(*ship(row), **case, method=method)
    assert total == pytest.approx(row["R_total"], rel=row["rtol"])


@pytest.mark.table("convoy_deep")
@pytest.mark.parametrize("method", ["modern", "paper"])
def test_deep_water(row, method):
    assert_total(row, method)


@pytest.mark.table("convoy_finite")
@pytest.mark.parametrize("method", ["modern", "paper"])
def test_finite_depth(row, method):
    assert_total(row, method)


@pytest.mark.table("convoy_infinite")
@pytest.mark.parametrize("method", ["modern", "paper"])
def test_endless_convoy(row, method):
    case = {"spacing": row["spacing"], "water_depth": row["h"], "method": method}
    limit = convoy.limit_per_ship(*ship(row), **case)
    assert limit == pytest.approx(row["R_per_ship"], rel=row["rtol"])


@pytest.mark.table("convoy_each_ship")
def test_each_ship(row):
    front, rear = convoy.resistance_by_ship(*ship(row), ships=2, spacing=row["spacing"])
    push = resistance.wave_resistance(*ship(row)) - front
    expected = row["R_front"], row["R_rear"], row["F_local"]
    assert (front, rear, push) == pytest.approx(expected, rel=row["rtol"])


@pytest.mark.table("convoy_waves")
def test_waves(row):
    case = {"ships": row["n"], "spacing": row["spacing"], "water_depth": row["h"]}
    elevation = convoy.free_waves(*ship(row), row["x"], row["y"], **case)
    assert elevation == pytest.approx(row["elevation"], abs=1e-5 * row["B"])
