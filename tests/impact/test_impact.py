import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

from hwlib import impact
from hwlib.impact import _exact

DIRECTIONS = ["horizontal", "vertical"]
depths = st.floats(-0.999, 30)


@pytest.mark.table("impact_added_mass")
def test_added_mass_table(row):
    assert_allclose(impact.added_mass(row["h"]), row["lambda_x"], rtol=row["rtol"])
    vertical = impact.added_mass(row["h"], direction="vertical")
    assert_allclose(vertical, row["lambda_z"], rtol=row["rtol"])


@pytest.mark.table("impact_paper_curve")
def test_paper_table(row):
    value = impact.added_mass(row["h"], method="paper")
    assert_allclose(value, row["lambda_x_paper"], rtol=row["rtol"])


@pytest.mark.table("impact_potential")
def test_potential_table(row):
    h, theta = row["h"], math.radians(row["theta_deg"])
    for direction, expected in zip(DIRECTIONS, (row["phi_x"], row["phi_z"]), strict=True):
        on_sphere = impact.surface_potential(h, row["theta_deg"], direction=direction)
        in_water = impact.potential(h, math.sin(theta), h + math.cos(theta), direction=direction)
        assert_allclose([on_sphere, in_water], expected, rtol=0, atol=row["atol"])


def test_half_immersion_has_closed_forms():
    assert_allclose(impact.added_mass(0), 4 / np.pi - 1, rtol=1e-10)
    theta = np.linspace(0, 90, 31)
    phi = impact.surface_potential(0, theta, direction="vertical")
    assert_allclose(phi, -np.cos(np.radians(theta)) / 2, atol=1e-9)
    x, z = np.array([0, 1.5, -3, 40]), np.array([2, 0.1, 1, 70])
    dipole = -z / np.hypot(x, z) ** 3 / 2
    assert_allclose(impact.potential(0, x, z, direction="vertical"), dipole, atol=1e-9)


@pytest.mark.parametrize("h", [30, 999, 1001, 1e9, 1e200, math.inf])
def test_deep_limit(h):
    assert_allclose(impact.added_mass(h), 0.5 - 3 / 32 * h**-3, rtol=1e-10)
    assert_allclose(impact.added_mass(h, direction="vertical"), 0.5 - 3 / 16 * h**-3, rtol=1e-10)
    assert_allclose(impact.added_mass(h, method="paper"), 0.5 - h**-2 / 288, atol=h**-3 + 1e-13)


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_potential_joins_the_dipole_limit(direction):
    theta = np.linspace(0, 180, 13)
    near, far = impact.surface_potential([[1000], [1000 + 1e-9]], theta, direction=direction)
    assert_allclose(near, far, atol=1e-9)
    normal = np.sin if direction == "horizontal" else np.cos
    unbounded = impact.surface_potential(math.inf, theta, direction=direction)
    assert_allclose(unbounded, -normal(np.radians(theta)) / 2, atol=1e-15)


@pytest.mark.parametrize("gap", [1e-6, 1e-10, 2e-16])
def test_barely_wet_sphere_is_a_disc(gap):
    h = -1 + gap
    c = math.sqrt((1 - h) * (1 + h))
    assert_allclose(impact.added_mass(h), 32 * c / (45 * np.pi), rtol=c / 2)
    assert_allclose(impact.added_mass(h, direction="vertical"), 16 / (3 * np.pi * c), rtol=c / 2)
    assert_allclose(impact.added_mass(h, method="paper") / impact.added_mass(h), 1.0856, atol=3e-4)


@pytest.mark.parametrize("options", [{}, {"direction": "vertical"}, {"method": "paper"}])
@pytest.mark.parametrize("gap", [1e-6, 1e-9, 1e-12, 3e-16])
def test_smooth_where_the_top_goes_under(options, gap):
    below, at, above = impact.added_mass([1 - gap, 1, 1 + gap], **options)
    assert abs(above - below) < gap + 1e-10
    assert_allclose((below + above) / 2, at, rtol=3e-10)


def test_paper_sum_is_the_same_by_terms_and_as_an_integral():
    h = math.cosh(20 / 196)
    by_integral, by_terms = impact.added_mass([h - 1e-13, h + 1e-13], method="paper")
    assert_allclose(by_integral, by_terms, rtol=1e-11)


@given(depths, st.sampled_from([0, 1]))
def test_refining_the_elements_changes_nothing(h, m):
    assert_allclose(_exact.added_mass(h, m), _exact._solve(h, m, 18, 1e5).added_mass, rtol=1e-10)


@pytest.mark.parametrize("h", [-0.7, 0.4, 1, 2.5])
@pytest.mark.parametrize("m", [0, 1])
def test_pressure_integrates_to_the_added_mass(h, m):
    direction = DIRECTIONS[1 - m]

    def integrand(theta):
        phi = impact.surface_potential(h, math.degrees(theta), direction=direction)
        return phi * (math.sin(theta) if m else math.cos(theta)) * math.sin(theta)

    wet = min(h, 1)
    total, _ = quad(integrand, 0, math.acos(-wet), epsabs=1e-11)
    expected = -(2 - m) * total / ((1 + wet) ** 2 * (2 - wet) / 3)
    assert_allclose(impact.added_mass(h, direction=direction), expected, rtol=1e-8)


@given(st.floats(-0.9, 4), st.sampled_from([0, 1]))
def test_field_is_harmonic_and_meets_both_conditions(h, m):
    def phi(x, z):
        return impact.potential(h, x, z, direction=DIRECTIONS[1 - m])

    d, x, z = 1e-3, 1.3, h + 1.2
    east, west, down, up, mid = phi(
        x + d * np.array([1, -1, 0, 0, 0]), z + d * np.array([0, 0, 1, -1, 0])
    )
    laplacian = (east + west + down + up - 4 * mid) / d**2 + (east - west) / (2 * d * x)
    assert abs(laplacian - m * mid / x**2) < 1e-5
    distance = 1 + 1e-4 * np.arange(3)
    ray = phi(distance * math.sin(0.2), h + distance * math.cos(0.2))
    slope = np.gradient(ray, 1e-4, edge_order=2)[0]
    assert_allclose(slope, math.sin(0.2) if m else math.cos(0.2), atol=1e-6)
    assert abs(phi(1.5, 1e-9)) < 1e-8


@pytest.mark.parametrize("h", [1 - 1e-7, 1, 1 + 1e-10])
def test_thin_layer_above_the_sphere_moves_with_it(h):
    theta = np.linspace(179.5, 179.97, 30)
    phi = impact.surface_potential(h, theta, direction="vertical")
    assert_allclose(phi, h + np.cos(np.radians(theta)), atol=2e-8)


def test_shapes_and_the_waterline():
    assert isinstance(impact.added_mass(0.3), float)
    assert impact.added_mass([[0.1, 0.2]] * 3).shape == (3, 2)
    assert impact.added_mass([]).shape == (0,)
    assert impact.surface_potential([[0], [2]], [10, 20, 30]).shape == (2, 3)
    assert_allclose(impact.surface_potential([-0.5, 0, 0.5, 1], [60, 90, 120, 180]), 0, atol=1e-9)
    assert impact.potential(0.5, -2, 1) == -impact.potential(0.5, 2, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: impact.added_mass(-1), "h must be greater than -1, got -1"),
        (lambda: impact.added_mass([0, math.nan]), "h must be .* got nan"),
        (lambda: impact.added_mass("deep"), "h must be a real number"),
        (lambda: impact.added_mass(0, direction="up"), "direction must be one of"),
        (lambda: impact.added_mass(0, method="exact"), "method must be one of"),
        (lambda: impact.added_mass(0, direction="vertical", method="paper"), "'horizontal'"),
        (lambda: impact.surface_potential(0, 91), "waterline, which is at 90"),
        (lambda: impact.surface_potential(2, -1), "theta_deg must be at least 0"),
        (lambda: impact.surface_potential([1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: impact.potential(2, 0.1, 2), "must lie in the water"),
        (lambda: impact.potential(2, 3, -1), "z must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
