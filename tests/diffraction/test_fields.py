"""The flow around each body must solve the problem of §1, and give back the loads."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hwlib._numerics.quadrature import panels
from hwlib.diffraction import floating_plate, section, vertical_plate

BODIES = {
    "vertical": vertical_plate,
    "vertical, paper": partial(vertical_plate, method="paper"),
    "floating": floating_plate,
    "floating, paper": partial(floating_plate, method="paper"),
    "section": partial(section, [-0.6, -0.5, 0.3, 1.1, 0.8], [0, -0.7, -1, -0.4, 0]),
}
bodies = pytest.mark.parametrize("body", BODIES.values(), ids=BODIES)
waves = pytest.mark.parametrize(("k", "heading"), [(0.01, 90), (1.3, 40), (2, 250), (20, 65)])
both_methods = pytest.mark.parametrize("method", ["modern", "paper"])


@bodies
@pytest.mark.parametrize(("k", "heading"), [(1.3, 40), (2, 235), (15, 60)])
def test_far_field(body, k, heading):
    result, k2 = body(k, heading), k * np.sin(np.radians(heading))
    y, z = np.sign(k2) * np.array([25, 26.3]), -0.1
    weather = np.exp(k * z) * (np.exp(1j * k2 * y) + result.reflection * np.exp(-1j * k2 * y))
    lee = np.exp(k * z) * result.transmission * np.exp(-1j * k2 * y)
    assert_allclose(result.potential([-y, y], z), [weather, lee], rtol=0, atol=1e-6)


@bodies
def test_field_equation_and_free_surface(body):
    k, heading, step = 1.3, 40, 0.02
    result = body(k, heading)
    offsets = step * np.arange(-2, 3)
    second = np.array([-1, 16, -30, 16, -1]) / (12 * step**2)
    across, down = result.potential(-1.3 + offsets, -0.6), result.potential(-1.3, -0.6 + offsets)
    k1 = k * np.cos(np.radians(heading))
    assert second @ (across + down) == pytest.approx(k1**2 * down[2], abs=2e-4)
    column = result.potential(-1.5, -step * np.arange(5))
    slope = np.array([25, -48, 36, -16, 3]) @ column / (12 * step)
    assert slope == pytest.approx(k * column[0], abs=1e-5)


@both_methods
def test_no_flow_through_the_plates(method):
    gaps = 0.03 * np.arange(6)[:, None]
    slope = np.array([-137, 300, -300, 200, -75, 12]) / (60 * 0.03)
    upright, flat = vertical_plate(1.5, 50, method=method), floating_plate(1.5, 50, method=method)
    for face in (gaps, -gaps):
        assert_allclose(slope @ upright.potential(face, [-0.5, -0.3, 0]), 0, atol=1e-4)
    assert_allclose(slope @ flat.potential([-0.6, 0, 0.5], -gaps), 0, atol=1e-4)


@waves
@both_methods
def test_pressure_integrates_to_the_loads(k, heading, method):
    t, weights = panels(np.linspace(0, np.pi / 2, 5), 12)
    z, dz = -np.cos(t), weights * np.sin(t)
    result = vertical_plate(k, heading, method=method)
    load = result.pressure(z) * dz
    assert_allclose([load.sum(), -load @ z], [result.sway, result.roll], rtol=0, atol=1e-9)
    assert_allclose(result.potential(-0.0, z) - result.potential(0.0, z), load / dz, atol=1e-12)

    y, dy = np.append(z, -z), np.tile(dz, 2)
    result = floating_plate(k, heading, method=method)
    load = result.pressure(y) * dy
    assert_allclose([load.sum(), load @ y], [result.heave, result.roll], rtol=0, atol=1e-6)


@waves
def test_the_field_is_continuous_up_to_the_plates(k, heading):
    upright, flat = vertical_plate(k, heading), floating_plate(k, heading)
    z = np.array([0, -0.02, -0.5, -0.99, -1.2])
    assert_allclose(upright.potential(-1e-8, z), upright.potential(-0.0, z), rtol=0, atol=2e-6)
    y = np.array([-1, -0.5, 0.999, 1.5])
    assert_allclose(flat.potential(y, -1e-9), flat.potential(y, 0), rtol=0, atol=2e-6)


def test_pressure_on_a_section_integrates_to_its_loads():
    corners = np.array([-1, -1 - 0.5j, 0.6 - 1j, 1])
    result = section(corners.real, corners.imag, 0.9, 300)
    t, weights = panels([0, np.pi], 60)
    sides = np.diff(corners)[:, None]
    points = corners[:-1, None] + sides * np.sin(t / 2) ** 2
    push = result.potential(points.real, points.imag) * weights * np.sin(t) / 2
    force = [np.sum(-push * sides.imag), np.sum(push * sides.real)]
    assert_allclose(force, [result.sway, result.heave], rtol=0, atol=1e-5)
    assert result.potential(1 + 1e-6, 0) == pytest.approx(result.potential(1, 0), abs=5e-4)
    assert_allclose(result.potential([0, 0.5, -0.99], [0, -0.9, -0.3]), 0)


def test_points_out_of_range():
    with pytest.raises(ValueError, match="z must be at most 0"):
        floating_plate(1, 45).potential(0, 0.1)
    with pytest.raises(ValueError, match="position must be at least -1 and at most 0"):
        vertical_plate(1, 45).pressure(0.5)
    with pytest.raises(ValueError, match="position must be at least -1 and at most 1"):
        floating_plate(1, 45).pressure(1.5)
