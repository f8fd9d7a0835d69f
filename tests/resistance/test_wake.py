"""The free waves beyond the tables."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import erfc

from hwlib import ValidityWarning
from hwlib._numerics.quadrature import panels
from hwlib.bodies import Group, OffsetHull, Sphere, Wigley
from hwlib.resistance import free_waves, green

G = 9.81
WIGLEY = Wigley(100, 10, 6.25)


def wedge_waves(speed, x, y, start=-50.0):
    """Deep-water waves of the part x > start of a wall-sided diamond, by brute force."""
    nu, last = G / speed**2, 9.0
    t, dt = panels(np.arcsinh(np.linspace(0, np.sinh(last) ** 0.5, 12000) ** 2 / 12), 14)
    kx, k, ky = nu * np.cosh(t), nu * np.cosh(t) ** 2, nu * np.cosh(t) * np.sinh(t)
    knots = np.maximum([-50, 0, 50], start)
    along = np.diff(np.exp(1j * np.outer(kx, knots - x))) @ [0.1, -0.1] / (1j * kx)
    fade = erfc(16 * (kx / kx.max() - 0.7)) / 2
    return -4 / np.pi * np.sum(along.real * -np.expm1(-5 * k) * np.cos(ky * y) * fade * dt)


DIAMOND = OffsetHull([-50, 0, 50], [-5, 0], [[0, 0], [5, 5], [0, 0]])


@pytest.mark.parametrize(
    ("x", "y"), [(-53, 0), (-53, 0.4), (-120, 1e-14), (-120, 1e-3), (-120, 0.6), (-70, 2.5)]
)
def test_close_to_the_track_and_to_the_stern(x, y):
    assert free_waves(DIAMOND, 12, x, y) == approx(wedge_waves(12, x, y), abs=1e-5 * DIAMOND.beam)


def test_abreast_only_the_hull_ahead_counts_and_ahead_there_are_no_waves():
    with pytest.warns(ValidityWarning, match="abreast"):
        found = free_waves(DIAMOND, 12, [20, -30, -50], 2)
    assert found == approx([wedge_waves(12, x, 2, x) for x in (20, -30, -50)], abs=1e-4)
    assert free_waves(DIAMOND, 12, [50, 80], 2).tolist() == [0, 0]


@pytest.mark.parametrize(("speed", "depth"), [(10, np.inf), (np.sqrt(20 * G), 20), (17, 20)])
def test_a_grid_agrees_with_single_and_scattered_points(speed, depth):
    x, y = np.linspace(-300, -55, 40), np.linspace(-90, 90, 41)
    grid = free_waves(WIGLEY, speed, x, y[:, None], water_depth=depth)
    assert grid.shape == (41, 40)
    assert grid == approx(grid[::-1], abs=1e-9)
    scattered = free_waves(WIGLEY, speed, x, y[:40], water_depth=depth)
    assert scattered == approx(np.diag(grid), abs=1e-6)
    for i, j in [(20, 39), (21, 0), (40, 3), (25, 20)]:
        single = free_waves(WIGLEY, speed, x[j], y[i], water_depth=depth)
        assert single == approx(grid[i, j], abs=1e-6)


@pytest.mark.parametrize(("speed", "depth"), [(4, np.inf), (11, 7)])
def test_far_behind_a_sphere_the_green_function_gives_the_same_waves(speed, depth):
    x, y, step = -150, np.array([0, 30, 55, 130]), 1e-3
    ahead, behind = (
        green((x, y, 0), (xi, 0, -3), speed, water_depth=depth).gradient[:, 0]
        for xi in (step, -step)
    )
    expected = -(speed**2) / (2 * G) * (ahead - behind) / (2 * step)
    assert free_waves(Sphere(1, 3), speed, x, y, water_depth=depth) == approx(expected, abs=2e-6)


def test_a_group_adds_its_members_waves():
    x, y = np.linspace(-200, -100, 5), np.array([[-30], [0], [12]])
    pair = Group([(WIGLEY, 0, 15), (Sphere(2, 6), -40, -10)])
    apart = free_waves(WIGLEY, 9, x, y - 15) + free_waves(Sphere(2, 6), 9, x + 40, y + 10)
    assert free_waves(pair, 9, x, y) == approx(apart, abs=1e-9)


def test_the_filter_removes_short_waves_and_keeps_long_ones():
    y = np.linspace(10, 20, 201)
    full, smooth = (free_waves(WIGLEY, 10, -300, y, shortest_wave=s) for s in (0, 8))
    assert abs(np.diff(smooth, 2)).max() < 0.01 * abs(np.diff(full, 2)).max()
    outside = [free_waves(WIGLEY, 10, -300, 110, shortest_wave=s) for s in (0, 2)]
    assert outside[1] == approx(outside[0], abs=1e-5)
    assert free_waves(WIGLEY, 10, -300, 0, shortest_wave=70) == 0


def test_speeds_and_depths_broadcast_with_the_points():
    speeds, depths = np.array([0, 8, 16.0]), np.array([[20], [np.inf]])
    found = free_waves(WIGLEY, speeds, [-100, -150, -200], 40, water_depth=depths)
    assert found.shape == (2, 3)
    assert found[:, 0].tolist() == [0, 0]
    assert found[0, 2] == approx(free_waves(WIGLEY, 16, -200, 40, water_depth=20))
    assert found[1, 1] == approx(free_waves(WIGLEY, 8, -150, 40))
    assert free_waves(WIGLEY, 8, [], 0).shape == (0,)
