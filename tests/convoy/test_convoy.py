"""The convoy away from the tables: other bodies, independent routes, limits and bad input."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from hwlib import ValidityWarning, convoy, resistance
from hwlib._numerics.quadrature import panels
from hwlib.bodies import Ellipsoid, Group, OffsetHull, Sphere, Wigley

WIGLEY = Wigley(100, 10, 6.25)
CRITICAL = math.sqrt(9.81 * 20)
RESONANT = 4 * math.pi * 10**2 / 9.81
X, Z = np.array([7.0, 20, 41, 60, 85, 107]), np.array([-5.0, -3, -1, 0])
TRANSOM = OffsetHull(X, Z, np.outer([2, 4, 5, 4.6, 2.5, 0], [0.3, 0.8, 0.97, 1]))
BODIES = {
    "wigley": WIGLEY,
    "transom": TRANSOM,
    "sphere": Sphere(2, 6),
    "flat ellipsoid": Ellipsoid(20, 9, 2, 6),
    "hull with bulb": Group([(WIGLEY, 0, 0), (Sphere(2, 5), 53, 0)]),
    "staggered pair": Group([(Wigley(60, 6, 4), 10, 15), (Wigley(60, 6, 4), -10, -12)]),
}
FLOWS = [(10, math.inf), (13.5, 20), (18, 20)]


def in_line(body, ships, spacing):
    return Group([(body, -j * spacing, 0) for j in range(ships)])


@pytest.mark.parametrize("name", BODIES)
@pytest.mark.parametrize(("speed", "depth"), FLOWS)
def test_both_formulas_agree_with_a_group(name, speed, depth):
    body, case = BODIES[name], {"ships": 3, "spacing": 131.0, "water_depth": depth}
    expected = resistance.wave_resistance(in_line(body, 3, 131), speed, water_depth=depth)
    for method in ("modern", "paper"):
        total = convoy.wave_resistance(body, speed, **case, method=method)
        assert total == pytest.approx(expected, rel=3e-9)


@given(st.floats(1, 60), st.floats(6.25, 300), st.integers(1, 12), st.floats(100, 900))
def test_bounds_and_groups(speed, depth, ships, spacing):
    alone = resistance.wave_resistance(WIGLEY, speed, water_depth=depth)
    total = convoy.wave_resistance(WIGLEY, speed, ships=ships, spacing=spacing, water_depth=depth)
    group = resistance.wave_resistance(in_line(WIGLEY, ships, spacing), speed, water_depth=depth)
    assert 0 < total <= ships**2 * alone * (1 + 1e-12)
    assert total == pytest.approx(group, rel=1e-8)


@pytest.mark.parametrize("rtol", [1e-2, 1e-4, 1e-7])
def test_rtol_is_met(rtol):
    case = {"ships": [[2], [7], [300]], "spacing": [100, 110, 129, 700], "water_depth": 8}
    exact = convoy.wave_resistance(WIGLEY, 7, **case, rtol=1e-12)
    assert convoy.wave_resistance(WIGLEY, 7, **case, rtol=rtol) == pytest.approx(exact, rel=rtol)


@pytest.mark.parametrize("name", ["transom", "flat ellipsoid"])
@pytest.mark.parametrize(("speed", "depth"), FLOWS)
def test_spectrum_integrates_to_one_ship_and_to_the_interference(name, speed, depth):
    body = BODIES[name]
    u0 = 2 * np.pi / convoy.transverse_wavelength(speed, water_depth=depth)
    s, weights = panels(np.linspace(0, 6, 2001), 8)
    u = u0 + s**2
    share = convoy.spectrum(body, speed, u, water_depth=depth) * 2 * s * weights
    alone = resistance.wave_resistance(body, speed, water_depth=depth)
    assert share.sum() == pytest.approx(alone, rel=1e-8)
    shared = convoy.interference(body, speed, spacing=120, water_depth=depth)
    assert share @ np.cos(120 * u) == pytest.approx(shared, abs=1e-8 * alone)


def test_spectrum_at_its_edge():
    u0 = 9.81 / 10**2
    assert convoy.spectrum(WIGLEY, 10, [0, u0 / 2, u0]).tolist() == [0, 0, math.inf]
    assert convoy.spectrum(WIGLEY, 10, u0 + 1e-10) * 1e-5 == pytest.approx(78989.3, rel=1e-6)
    assert convoy.spectrum(WIGLEY, 17, 0, water_depth=20) == pytest.approx(0, abs=1e-3)


def test_transverse_wavelength():
    lengths = convoy.transverse_wavelength([0, 10, 13, CRITICAL, 17], water_depth=20)
    k = 2 * np.pi / lengths[1:3]
    assert np.sqrt(9.81 * np.tanh(20 * k) / k) == pytest.approx([10, 13], rel=1e-13)
    assert lengths[[0, 3, 4]].tolist() == [0, math.inf, math.inf]
    assert convoy.transverse_wavelength(10) == pytest.approx(RESONANT / 2, rel=1e-15)


@pytest.mark.parametrize("name", ["transom", "flat ellipsoid"])
@pytest.mark.parametrize("ships", [1, 2, 7])
def test_derivative(name, ships):
    case = {"ships": ships, "water_depth": 20}
    spacing = 140 + 0.01 * np.array([-2, -1, 1, 2])
    totals = convoy.wave_resistance(BODIES[name], 11, spacing=spacing, **case)
    slope = convoy.spacing_derivative(BODIES[name], 11, spacing=140, **case)
    assert slope == pytest.approx(totals @ [1, -8, 8, -1] / 0.12, rel=1e-7, abs=1e-7)


def test_the_two_oversights_of_the_paper():
    u0 = 9.81 / 10**2
    g0 = convoy.spectrum(WIGLEY, 10, u0 + 1e-10) * 1e-5
    far = 1e9
    crest = g0 * math.sqrt(math.pi / far)
    shared = convoy.interference(WIGLEY, 10, spacing=far)
    assert shared == pytest.approx(crest * math.cos(u0 * far + math.pi / 4), abs=1e-6 * crest)
    total = convoy.wave_resistance(WIGLEY, 10, ships=10**8, spacing=RESONANT)
    assert total == pytest.approx(4 / 3 * g0 * math.sqrt(2 * math.pi / RESONANT) * 1e12, rel=3e-4)


@pytest.mark.parametrize("name", BODIES)
@pytest.mark.parametrize(("speed", "depth"), FLOWS)
def test_endless_convoy_is_what_one_more_ship_adds(name, speed, depth):
    body, case = BODIES[name], {"spacing": 150.0, "water_depth": depth}
    limit = convoy.limit_per_ship(body, speed, **case)
    assert limit == pytest.approx(convoy.limit_per_ship(body, speed, **case, method="paper"), 1e-8)
    if name in ("flat ellipsoid", "staggered pair"):
        return  # On the real axis, a million ships take too long.
    total = convoy.wave_resistance(body, speed, ships=10**7, **case)
    alone = resistance.wave_resistance(body, speed, water_depth=depth)
    assert total / 10**7 == pytest.approx(limit, abs=1e-5 * alone)


def test_resonance():
    spacing = [RESONANT, 150, 128.0975598, 128.097559779]
    with pytest.warns(ValidityWarning, match=r"resonant.*\(2\).*no finite limit"):
        limits = convoy.limit_per_ship(WIGLEY, 10, spacing=spacing)
    assert np.isinf(limits).tolist() == [True, False, True, True]


@pytest.mark.parametrize("speed", [13, 13.9, 14])
def test_resonance_from_a_root_finder(speed):
    k = brentq(lambda k: k - 9.81 / speed**2 * math.tanh(20 * k), 1e-6, 10)
    with pytest.warns(ValidityWarning, match="is resonant"):
        limit = convoy.limit_per_ship(WIGLEY, speed, spacing=2 * math.pi / k, water_depth=20)
    assert limit == math.inf


def test_near_resonance():
    spacing = [128.1, RESONANT * (1 - 1e-9), RESONANT * (1 + 1e-9)]
    with pytest.warns(ValidityWarning, match="128.1 m is only 4e-05 .* resonance at 128.0975598"):
        modern, by_sum = (
            convoy.limit_per_ship(WIGLEY, 10, spacing=spacing, method=method)
            for method in ("modern", "paper")
        )
    assert modern == pytest.approx(by_sum, rel=1e-6)
    assert 1000 * modern[2] < modern[1] < math.inf


def test_a_wave_far_longer_than_the_spacing_is_no_resonance(recwarn):
    assert convoy.limit_per_ship(WIGLEY, 1e4, spacing=150) < math.inf
    assert not recwarn.list


@pytest.mark.parametrize(
    ("name", "speed", "depth", "ships"),
    [
        ("wigley", 10, math.inf, 2),
        ("wigley", 5, math.inf, 6),
        ("wigley", 8, 8, 40),
        ("wigley", CRITICAL, 20, 3),
        ("transom", 17, 20, 4),
        ("flat ellipsoid", 9, math.inf, 3),
    ],
)
def test_best_spacing_is_the_least_of_a_fine_scan(name, speed, depth, ships):
    body, case = BODIES[name], {"ships": ships, "water_depth": depth}
    best = convoy.best_spacing(body, speed, bounds=(100, 350), **case)
    totals = convoy.wave_resistance(
        body, speed, spacing=[best, *np.linspace(100, 350, 4001)], **case
    )
    assert 100 <= best <= 350
    assert totals[0] <= totals.min() * (1 + 1e-12)
    if 100 < best < 350:
        slope = convoy.spacing_derivative(body, speed, spacing=best, **case)
        assert abs(slope) * best < 1e-6 * totals[0]


def test_best_spacing_at_a_bound():
    bounds = ([125, 140, 150], [130, 145, 150])
    assert convoy.best_spacing(WIGLEY, 10, ships=2, bounds=bounds).tolist() == [130, 140, 150]
    assert (
        convoy.best_spacing(WIGLEY, [0, 10], ships=[2, 1], bounds=(120, 200)).tolist() == [120] * 2
    )


@pytest.mark.parametrize("name", BODIES)
def test_ships_add_up(name):
    each = convoy.resistance_by_ship(BODIES[name], 10, ships=4, spacing=115)
    total = convoy.wave_resistance(BODIES[name], 10, ships=4, spacing=115)
    assert each.sum() == pytest.approx(total, rel=1e-9)


def test_each_ship_is_a_sum_over_pairs():
    alone = resistance.wave_resistance(WIGLEY, 10)
    near, far = convoy.resistance_by_ship(WIGLEY, 10, ships=2, spacing=[100, 200]) - alone
    expected = alone + np.array([near[0] + far[0], near.sum(), near[1] + far[1]])
    each = convoy.resistance_by_ship(WIGLEY, 10, ships=3, spacing=100)
    assert each == pytest.approx(expected, rel=1e-7)


def test_push_on_the_leader_against_the_green_function():
    """Lagally's force on the sources of a wall-sided hull with a transom."""
    hull = OffsetHull([0, 30, 50], [-2, 0], [[1, 1], [2, 2], [0, 0]])
    (x, wx), (z, wz) = panels([0, 30, 50], 8), panels([-2, 0], 4)
    flux = (-2 * 8 * np.where(x < 30, 1 / 30, -0.1) * wx)[:, None] * wz
    points = np.stack(np.broadcast_arrays(x[:, None], 0, z), axis=-1).reshape(-1, 3)
    slope = resistance.green(points[:, None], points - [80, 0, 0], 8).gradient[..., 0]
    push = 1000 / (4 * np.pi) * flux.ravel() @ slope @ flux.ravel()
    front = convoy.resistance_by_ship(hull, 8, ships=2, spacing=80)[0]
    assert resistance.wave_resistance(hull, 8) - front == pytest.approx(push, rel=1e-7)


def test_push_on_a_body_with_width():
    """Two spheres abreast follow two others. Between dipoles the push is a third derivative."""
    places = np.array([(0.0, 7, -4), (1, 3, -3)])
    pair = Group([(Sphere(1, -z), x, y) for x, y, z in places])
    shifts = np.arange(-2, 3)[:, None, None, None] * [0.05, 0, 0]
    slope = resistance.green(places[:, None] + shifts, places - [12, 0, 0], 6).gradient[..., 0]
    third = slope.sum(axis=(1, 2)) @ [-1, 16, -30, 16, -1] / (12 * 0.05**2)
    push = -1000 / (4 * np.pi) * (2 * np.pi * 6) ** 2 * third
    front = convoy.resistance_by_ship(pair, 6, ships=2, spacing=12)[0]
    assert resistance.wave_resistance(pair, 6) - front == pytest.approx(push, rel=1e-6)


def test_transoms_attract_from_afar():
    """Far apart, the surface is a rigid lid and each hull a point source."""
    z, weights = panels(Z, 2)
    flux = 10 * 2 * TRANSOM.half_breadth_at(X[0], z) @ weights
    front = convoy.resistance_by_ship(TRANSOM, 10, ships=2, spacing=1e5)[0]
    pull = front - resistance.wave_resistance(TRANSOM, 10)
    assert pull == pytest.approx(1000 * flux**2 / (2 * np.pi * 1e10), rel=1e-3)


def test_flat_bow_that_touches():
    barge = OffsetHull([0, 20, 50], [-2, 0], [[0, 0], [2, 2], [0.15, 0.15]])
    with pytest.warns(ValidityWarning, match="flat bow touches"):
        assert np.isfinite(convoy.resistance_by_ship(barge, 8, ships=2, spacing=50)).all()


def test_waves_are_those_of_a_group():
    x, y = np.linspace(-900, -500, 9), np.array([[0.0], [60.0]])
    waves = convoy.free_waves(TRANSOM, 9, x, y, ships=3, spacing=140, water_depth=15)
    group = resistance.free_waves(in_line(TRANSOM, 3, 140), 9, x, y, water_depth=15)
    assert waves == pytest.approx(group, abs=1e-4)


def test_broadcasting_and_rest():
    speed, ships, depth = np.array([0, 10, 13])[:, None, None], [[1], [3]], [20, math.inf]
    totals = convoy.wave_resistance(WIGLEY, speed, ships=ships, spacing=150, water_depth=depth)
    single = convoy.wave_resistance(WIGLEY, 13, ships=3, spacing=150, water_depth=20)
    assert totals.shape == (3, 2, 2)
    assert isinstance(single, float)
    assert totals[2, 1, 0] == pytest.approx(single, rel=1e-9)
    assert not totals[0].any()
    assert convoy.limit_per_ship(WIGLEY, 0, spacing=150) == 0
    assert convoy.wave_resistance(WIGLEY, [], ships=2, spacing=150).shape == (0,)
    each = convoy.resistance_by_ship(WIGLEY, [[0], [10]], ships=4, spacing=[120, 130, 140])
    assert each.shape == (2, 3, 4)
    heavy = convoy.resistance_by_ship(WIGLEY, 20, ships=4, spacing=130, rho=2000, g=4 * 9.81)
    assert heavy == pytest.approx(8 * each[1, 1], rel=1e-9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spacing": 99.9}, "spacing must be at least the hull's length, 100 m.*overlap"),
        ({"spacing": -150, "ships": 1}, "spacing must be at least the hull's length"),
        ({"spacing": 1e300}, "spacing must be at most"),
        ({"spacing": math.nan}, "spacing"),
        *(({"ships": n}, "ships must be a whole number from 1") for n in (0, 2.5, True, "3", None)),
        ({"speed": -1}, "speed"),
        ({"water_depth": 5}, "water_depth"),
        ({"hull": 100}, "hull must be"),
        ({"method": "fast"}, "method"),
        ({"rtol": 0}, "rtol"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        convoy.wave_resistance(**{"hull": WIGLEY, "speed": 10, "ships": 2, "spacing": 150} | change)


@pytest.mark.parametrize("bounds", [(50, 200), (200, 150), (100, math.inf), 150, (100, 1e12)])
def test_bad_bounds(bounds):
    with pytest.raises(ValueError, match="bounds"):
        convoy.best_spacing(WIGLEY, 10, ships=3, bounds=bounds)


@pytest.mark.parametrize(
    "call",
    [
        lambda: convoy.limit_per_ship(WIGLEY, 10, spacing=90),
        lambda: convoy.resistance_by_ship(WIGLEY, 10, ships=2, spacing=90),
        lambda: convoy.free_waves(WIGLEY, 10, -500, 0, ships=2, spacing=90),
    ],
)
def test_overlap_is_refused_everywhere(call):
    with pytest.raises(ValueError, match="overlap"):
        call()
