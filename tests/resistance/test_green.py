"""The Green function (2.10): tables, boundary conditions, limits and bad input."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import exp1

from hwlib import ValidityWarning
from hwlib._numerics.quadrature import panels
from hwlib.resistance import green

G = 9.81
SOURCE = (0.0, 0.0, -1.0)
CRITICAL = math.sqrt(G * 4)
# Speed and depth: deep, slow, just below and just above critical, and fast.
FLOWS = [(3, math.inf), (1, 4), (0.9999 * CRITICAL, 4), (1.0001 * CRITICAL, 4), (20, 4)]


def columns(row, names):
    return [row[name] for name in names.split()]


def derivative(function, points, axis, step):
    """A sixth-order difference along one axis."""
    shifts = np.arange(-3, 4)[:, None, None] * step * np.eye(3)[axis]
    stencil = np.array([-1, 9, -45, 0, 45, -9, 1]) / (60 * step)
    return np.tensordot(stencil, function(np.asarray(points) + shifts), axes=1)


@pytest.mark.table("resistance_green_deep")
def test_deep_table(row):
    result = green(columns(row, "x y z"), columns(row, "xi eta zeta"), row["U"])
    assert result.value == pytest.approx(row["G"], abs=row["atol"])
    assert result.gradient == pytest.approx(columns(row, "Gx Gy Gz"), abs=row["atol"])


@pytest.mark.table("resistance_green_finite")
def test_finite_table(row):
    points = [columns(row, "x y z"), columns(row, "x_ref y_ref z_ref")]
    result = green(points, columns(row, "xi eta zeta"), row["U"], water_depth=row["h"])
    assert result.value[0] - result.value[1] == pytest.approx(row["dG"], abs=row["atol"])
    assert result.gradient[0] == pytest.approx(columns(row, "Gx Gy Gz"), abs=row["atol"])


@pytest.mark.parametrize(
    ("x", "y", "cover"),
    [(0.5, 3, 0), (-0.5, 0.2, 0.02), (-300, 90, 1), (-40, 0.5, 0.05), (2, 0, 0)],
)
def test_deep_water_against_exponential_integrals(x, y, cover):
    """Noblesse's single integrals, on the real axis and with ν = 1."""
    t, w = panels(np.linspace(-np.pi / 2, np.pi / 2, 201), 12)
    a = (-cover * np.cos(t) + y * np.sin(t) + 1j * abs(x)) * np.cos(t)
    expected = -2 / np.pi * (np.exp(a) * exp1(a)).imag @ (w * np.cos(t))
    if x < 0:
        t, w = panels(np.linspace(-1, 1, 4001) * math.sqrt(30 / cover), 12)
        expected -= 4 * (np.exp(-cover * (1 + t**2)) * np.sin((x + y * t) * np.hypot(1, t))) @ w
    assert green((x, y, 0), (0, 0, -cover), 1, g=1).value == pytest.approx(expected, abs=1e-8)


def assert_boundary_conditions(speed, depth):
    def gradient(points):
        return green(points, SOURCE, speed, water_depth=depth).gradient

    # Astern, ahead, and abreast, where the stencil spans the seam between the two.
    surface = [(-7, 1, 0), (-60, 0, 0), (2, 1, 0), (0, 0, 0), (0, 3, 0), (0, 200, 0)]
    gxx = derivative(gradient, surface, 0, 0.004)[:, 0]
    assert gxx == pytest.approx(-G / speed**2 * gradient(surface)[:, 2], abs=2e-8)
    if depth < math.inf:
        assert gradient([(-7, 1, -depth), (0, 0, -depth)])[:, 2] == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize(("speed", "depth"), FLOWS)
def test_boundary_conditions(speed, depth):
    assert_boundary_conditions(speed, depth)


@pytest.mark.parametrize(("speed", "depth"), [(3, math.inf), (5, 4), (8, 4)])
def test_gradient_is_that_of_a_harmonic_value(speed, depth):
    def both(points):
        result = green(points, SOURCE, speed, water_depth=depth)
        return np.concatenate([result.value[..., None], result.gradient], axis=-1)

    points = np.array([(-5, 1, -0.5), (0, -2, -0.5), (3, 0, -0.5)])
    slopes = np.stack([derivative(both, points, axis, 0.01) for axis in range(3)], axis=-1)
    assert slopes[:, 0] == pytest.approx(both(points)[:, 1:], abs=1e-8)
    assert np.trace(slopes[:, 1:], axis1=1, axis2=2) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("speed", [0, 3, 6])
def test_constant_below_the_critical_speed(speed):
    beta = math.sqrt(1 - speed**2 / (G * 4))
    x, y = np.array([1e6, 0, 1e6]), np.array([0, 1e6, 2e6])
    expected = -2 / (beta * 4) * np.log(np.hypot(x, beta * y) / 4)
    value = green((x, y, 0), SOURCE, speed, water_depth=4).value
    assert value == pytest.approx(expected, abs=1e-7)


def test_nothing_runs_ahead_above_the_critical_speed():
    ahead = green([(200, 0, 0), (0, 500, -2), (-100, 900, 0)], SOURCE, 8, water_depth=4)
    assert ahead.value == pytest.approx(0, abs=1e-10)
    # Inside the Mach wedge lies the plateau of the two-dimensional wave equation.
    plateau = 2 * math.pi / (4 * math.sqrt(8**2 / (G * 4) - 1))
    assert green((-1e5, 0, 0), SOURCE, 8, water_depth=4).value == pytest.approx(plateau, abs=1e-7)


@pytest.mark.filterwarnings("ignore:at the critical speed")
def test_finite_part_at_the_critical_speed():
    assert_boundary_conditions(CRITICAL, 4)
    points = np.array([(-9, 2, 0), (-2, 0, 0), (0, 1, 0), (5, 3, 0), (1e4, 0, 0)])
    with pytest.warns(ValidityWarning, match="finite part"):
        at = green(points, SOURCE, CRITICAL, water_depth=4)
    assert at.gradient[-1, 0] == pytest.approx(2 * math.sqrt(3) / 16 * math.log(2500), abs=1e-6)
    for factor in (1 - 1e-14, 1 + 1e-14):
        near = green(points[:-1], SOURCE, factor * CRITICAL, water_depth=4)
        change = near.gradient - at.gradient[:-1]
        stream = change[0, 0]
        assert change == pytest.approx(np.tile([stream, 0, 0], (4, 1)), abs=1e-6)  # O(β)
        assert np.ptp(near.value - at.value[:-1] - stream * points[:-1, 0]) < 1e-4


def test_limits_of_speed_and_depth():
    point, r, image = (-3, 1, -2), math.hypot(3, 1, 1), math.hypot(3, 1, 3)
    assert green(point, SOURCE, [0, 1e-5]).value == pytest.approx(1 / r + 1 / image, abs=1e-9)
    assert green(point, SOURCE, 1e6).value == pytest.approx(1 / r - 1 / image, abs=1e-8)
    deep, very = green(point, SOURCE, 3), green(point, SOURCE, 3, water_depth=1e9)
    assert very.value == pytest.approx(deep.value, abs=1e-8)
    assert very.gradient == pytest.approx(deep.gradient, abs=1e-10)


def test_a_bottom_or_a_speed_lost_in_rounding():
    point = (-1, 2, -1)
    for speed, depth, limit in ((3, 1e300, 3), (1e-150, math.inf, 0)):
        found, expected = (
            green(point, SOURCE, speed, water_depth=depth),
            green(point, SOURCE, limit),
        )
        assert found.value == pytest.approx(expected.value, abs=1e-12)
        assert found.gradient == pytest.approx(expected.gradient, abs=1e-12)


def test_track_of_a_source_in_the_surface():
    on, below = green([(-5, 0, 0), (-5, 0, -1e-9)], (0, 0, 0), 3).value
    assert on == pytest.approx(below, abs=1e-7)
    with pytest.warns(ValidityWarning, match="shortest waves"):
        assert green((-5, 1e-16, 0), (0, 0, 0), 3).value == pytest.approx(on, abs=1e-10)


@settings(max_examples=6)
@given(st.floats(-50, 50), st.floats(0.1, 30), st.floats(-3, 0), st.floats(0.5, 6))
def test_reciprocity_and_similarity(x, y, z, speed):
    one = green((x, y, z), SOURCE, speed, water_depth=4)
    other = green((4 * x, -4 * y, -4), (0, 0, 4 * z), 2 * speed, water_depth=16)
    assert 4 * other.value == pytest.approx(one.value, abs=1e-9)
    assert 16 * other.gradient[:2] * [1, -1] == pytest.approx(one.gradient[:2], abs=1e-9)


def test_broadcasting():
    x, depth = np.array([-4.0, 0.0, 2.0]), np.array([[4], [math.inf]])
    result = green((x, 1, 0), SOURCE, 3, water_depth=depth)
    assert result.value.shape == (2, 3)
    assert result.gradient.shape == (2, 3, 3)
    single = green((-4, 1, 0), SOURCE, 3)
    assert isinstance(single.value, float)
    assert result.value[1, 0] == pytest.approx(single.value, abs=1e-10)
    assert green(np.empty((0, 3)), SOURCE, 3).gradient.shape == (0, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"point": (1, 0, 0.1)}, "point must lie in the water"),
        ({"source": (0, 0, -5)}, "source must lie in the water"),
        ({"point": SOURCE}, "must differ"),
        ({"point": (1, 0)}, "last axis"),
        ({"point": (math.nan, 0, 0)}, "point must be finite"),
        ({"speed": -1}, "speed"),
        ({"speed": 1e200}, "speed must give a Froude number of at most"),
        ({"water_depth": 0}, "water_depth"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        green(**{"point": (1, 0, 0), "source": SOURCE, "speed": 3, "water_depth": 4} | change)
