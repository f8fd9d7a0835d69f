"""The reference tables of forces and elevations."""

import numpy as np
import pytest
from pytest import approx

from hwlib.bodies import Ellipsoid, Group, OffsetHull, Sphere, Wigley
from hwlib.resistance import forces, free_waves, wave_resistance


def wigley(row):
    return Wigley(row["L"], row["B"], row["T"])


def check_wigley(row):
    hull = wigley(row)
    x, z = np.linspace(-0.5, 0.5, 21) * hull.length, np.linspace(-hull.draft, 0, 7)
    offsets = hull.beam / 2 * np.outer(1 - (2 * x / hull.length) ** 2, 1 - (z / hull.draft) ** 2)
    for body in (hull, OffsetHull(x, z, offsets)):
        assert wave_resistance(body, row["U"], water_depth=row["h"]) == approx(row["R"], rel=1e-9)


@pytest.mark.table("resistance_wigley_deep")
def test_wigley_in_deep_water(row):
    check_wigley(row)


@pytest.mark.table("resistance_wigley_finite")
def test_wigley_in_finite_depth(row):
    check_wigley(row)


@pytest.mark.table("resistance_sphere")
def test_sphere(row):
    force = forces(Sphere(row["a"], row["depth"]), row["U"], water_depth=row["h"])
    assert (force.x, force.y, force.z) == approx((-row["R"], 0, row["Z"]), rel=row["rtol"])


@pytest.mark.table("resistance_ellipsoid")
def test_ellipsoid(row):
    body = Ellipsoid(row["a"], row["b"], row["c"], row["depth"])
    assert wave_resistance(body, row["U"], water_depth=row["h"]) == approx(row["R"], rel=1e-10)


@pytest.mark.table("resistance_two_spheres")
def test_two_spheres(row):
    pair = [(Sphere(row["a" + i], row["depth" + i]), row["x" + i], row["y" + i]) for i in "12"]
    force = forces(Group(pair), row["U"], water_depth=row["h"])
    assert (force.x, force.y, force.z) == approx((row["X"], row["Y"], row["Z"]), rel=row["rtol"])


@pytest.mark.table("resistance_waves_sphere")
def test_waves_of_a_sphere(row):
    body = Sphere(row["a"], row["depth"])
    elevation = free_waves(body, row["U"], row["x"], row["y"], water_depth=row["h"])
    assert elevation == approx(row["elevation"], abs=1e-8 * row["a"])


@pytest.mark.table("resistance_waves_wigley")
def test_waves_of_the_wigley_hull(row):
    elevation = free_waves(wigley(row), row["U"], row["x"], row["y"], water_depth=row["h"])
    assert elevation == approx(row["elevation"], abs=1e-7 * row["B"])
