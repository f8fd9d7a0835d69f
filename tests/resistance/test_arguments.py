"""Shapes, errors and warnings that all the calls share."""

import numpy as np
import pytest
from pytest import approx

from hwlib import ValidityWarning
from hwlib.bodies import Ellipsoid, Group, OffsetHull, Sphere, Wigley
from hwlib.resistance import forces, free_waves, spectrum, wave_resistance, wave_systems

WIGLEY, SPHERE = Wigley(100, 10, 6.25), Sphere(1, 3)
CALLS = {
    "wave_resistance": wave_resistance,
    "forces": lambda *args, **more: forces(*args, **more).x,
    "wave_systems": lambda *args, **more: wave_systems(*args, **more).diverging,
    "spectrum": lambda *args, **more: spectrum(*args, 60, **more),
    "free_waves": lambda *args, **more: free_waves(*args, -200, 50, **more),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@every_call
@pytest.mark.parametrize("body", [WIGLEY, SPHERE], ids=["hull", "sphere"])
def test_arguments_broadcast_and_a_scalar_gives_a_scalar(call, body):
    speeds, depths, gravities = [0, 6, 12], [[8], [np.inf]], [9.81, 9.81, 3.7]
    found = call(body, speeds, water_depth=depths, g=gravities)
    assert found.shape == (2, 3)
    for i, j in np.ndindex(2, 3):
        single = call(body, speeds[j], water_depth=depths[i][0], g=gravities[j])
        assert type(single) is float
        assert single == approx(found[i, j], rel=1e-9)
    assert not found[:, 0].any()
    assert call(body, []).shape == (0,)


def test_forces_scale_with_density_and_vanish_at_rest():
    force = forces(SPHERE, [[0], [5]], rho=[1000, 1025])
    assert force.x[1, 1] / force.x[1, 0] == approx(1.025)
    assert force.z[1, 1] / force.z[1, 0] == approx(1.025)
    assert not np.any([force.x[0], force.y[0], force.z[0]])


@every_call
@pytest.mark.parametrize(
    ("body", "speed", "more", "message"),
    [
        (WIGLEY, -1, {}, "speed must be finite and at least 0, got -1"),
        (WIGLEY, [5, np.nan], {}, "speed must be finite"),
        (WIGLEY, 1e200, {}, "speed must give a Froude number of at most"),
        (WIGLEY, 0, {"water_depth": [20, 6]}, "at least the hull's draft, 6.25 m, got 6"),
        (WIGLEY, 5, {"water_depth": np.nan}, "water_depth must be greater than 0"),
        (WIGLEY, 5, {"g": 0}, "g must be"),
        (WIGLEY, [1, 2], {"water_depth": [7, 8, 9]}, "do not broadcast"),
        (SPHERE, 5, {"water_depth": 3.9}, "at least 4 m, or the body cuts the bottom"),
        (Group([(SPHERE, 0, 9), (WIGLEY, 0, 0)]), 5, {"water_depth": 5}, "draft"),
        ("Wigley", 5, {}, "body must be one of hwlib.bodies"),
    ],
)
def test_bad_arguments_are_refused(call, body, speed, more, message):
    with pytest.raises(ValueError, match=message):
        call(body, speed, **more)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wave_resistance(WIGLEY, 5, rtol=0), "rtol must be at least 1e-13"),
        (lambda: wave_resistance(WIGLEY, 5, rho=-1), "rho must be"),
        (lambda: spectrum(WIGLEY, 5, 91), "theta_deg must be at least -90 and at most 90"),
        (lambda: free_waves(WIGLEY, 5, np.nan, 0), "x must be finite"),
        (lambda: free_waves(WIGLEY, 5, -99, 0, shortest_wave=-1), "shortest_wave must be"),
    ],
)
def test_bad_options_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (Wigley(10, 3, 1), "beam is 0.3 of its length"),
        (OffsetHull([0, 95, 100], [-4, 0], [[0, 0], [5, 5], [0, 0]]), "entrance is 45°"),
        (Sphere(1, 1), "1 m from the surface"),
        (Ellipsoid(4, 1, 2, 2.5), "2.5 m from the surface"),
        (Sphere(1, 8.9), "1.1 m from the bottom"),
        (Group([(SPHERE, 0, 0), (SPHERE, 1, 0)]), "overlap"),
    ],
)
def test_doubtful_bodies_get_a_warning_and_a_result(body, message):
    with pytest.warns(ValidityWarning, match=message) as caught:
        assert wave_resistance(body, 5, water_depth=10) > 0
    assert len(caught) == 1
    assert caught[0].filename == __file__


def test_the_spectrum_is_empty_where_no_wave_keeps_pace():
    density = spectrum(WIGLEY, 2 * np.sqrt(9.81 * 20), [0, 59.9, 60.1, 90], water_depth=20)
    assert (density > 0).tolist() == [False, False, True, False]
