import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

from hwlib import ValidityWarning, diffraction
from hwlib.diffraction import floating_plate, vertical_plate

NAMES = ("reflection", "transmission", "sway", "heave", "roll")
both_plates = pytest.mark.parametrize("plate", [vertical_plate, floating_plate])
both_methods = pytest.mark.parametrize("method", ["modern", "paper"])
wavenumbers = st.floats(-3, 1.3).map(lambda power: 10**power)
headings = st.floats(0.01, 179.99)


def values(result):
    return np.array([getattr(result, name) for name in NAMES])


def expected(row):
    return [complex(row.get(f"{name}_re", 0), row.get(f"{name}_im", 0)) for name in NAMES]


@both_methods
@pytest.mark.table("diffraction_vertical_plate")
def test_vertical_plate_table(row, method):
    result = vertical_plate(row["kT"], row["heading_deg"], method=method)
    assert_allclose(values(result), expected(row), rtol=0, atol=1e-9)


@both_methods
@pytest.mark.table("diffraction_floating_plate")
def test_floating_plate_table(row, method):
    result = floating_plate(row["ka"], row["heading_deg"], method=method)
    assert_allclose(values(result), expected(row), rtol=0, atol=1e-8)


@pytest.mark.parametrize(("plate", "atol"), [(vertical_plate, 1e-9), (floating_plate, 1e-7)])
def test_methods_agree_over_the_whole_range(plate, atol):
    k = np.array([1e-3, 0.03, 0.7, 1.01, 4, 6.1, 13, 20])[:, None]
    heading = [1e-3, 2, 37, 89.9999, 90, 250]
    paper = plate(k, heading, method="paper")
    assert_allclose(values(paper), values(plate(k, heading)), rtol=0, atol=atol)


@both_methods
def test_ursell_closed_form(method):
    x = np.geomspace(1e-3, 20, 15)
    result = vertical_plate(x, 90, method=method)
    i1, k1, l1 = special.i1(x), special.k1(x), special.modstruve(1, x)
    d = np.pi * i1 - 1j * k1
    assert_allclose(result.reflection, np.pi * i1 / d, rtol=1e-9)
    assert_allclose(result.transmission, -1j * k1 / d, atol=1e-10)
    assert_allclose(result.sway, np.pi * (i1 + l1) / (x * d), rtol=1e-9)
    assert_allclose(result.roll, np.pi * (i1 + l1 - x / 2) / (x**2 * d), rtol=1e-9)


def test_tiny_transmission_keeps_its_digits():
    x = np.array([10.0, 20, 100])
    exact = -1j * special.k1(x) / (np.pi * special.i1(x) - 1j * special.k1(x))
    assert_allclose(vertical_plate(x, 90).transmission, exact, rtol=1e-6)


@both_plates
@both_methods
@given(k=wavenumbers, heading=headings)
def test_energy_and_the_phases_of_the_loads(plate, method, k, heading):
    r, t, sway, heave, roll = values(plate(k, heading, method=method))
    assert abs(r) ** 2 + abs(t) ** 2 == pytest.approx(1, abs=1e-7)
    mirrored = np.conj([sway, heave, roll]) * [r - t, r + t, r - t]
    assert_allclose([sway, heave, roll], mirrored, rtol=0, atol=1e-7)


@both_plates
@given(k=wavenumbers, heading=headings)
def test_symmetries_of_the_heading(plate, k, heading):
    base, astern, mirror, turned = values(
        plate(k, [heading, 180 - heading, -heading, heading + 720])
    ).T
    assert_allclose([astern, turned, mirror * [1, 1, -1, 1, -1]], [base] * 3, rtol=0, atol=1e-9)


@both_methods
@pytest.mark.parametrize("heading", [10, 50, 90])
def test_long_waves(method, heading):
    k, sine = 1e-6, np.sin(np.radians(heading))
    r, _, sway, _, roll = values(vertical_plate(k, heading, method=method)) / (1j * k * sine)
    assert_allclose([r, sway, roll], [np.pi * k / 2, np.pi / 2, 2 / 3], rtol=1e-5)
    s = 2j * k / sine
    limit = [s / (1 - s), 1 / (1 - s), 0, 2 / (1 - s), -2j / 3 * k * sine]
    assert_allclose(values(floating_plate(k, heading, method=method)), limit, rtol=3e-5)


def test_short_waves_see_a_wall():
    result = vertical_plate(100, [30, 90])
    assert_allclose([result.reflection, 50 * result.sway, 5000 * result.roll], 1, rtol=1e-9)


@both_plates
@both_methods
@pytest.mark.parametrize("heading", [0, 180, -360])
def test_head_and_following_seas_give_the_limit(plate, method, heading):
    with pytest.warns(ValidityWarning, match="says nothing there about a real ship"):
        limit = plate(0.7, heading, method=method)
    near = plate(0.7, heading + 1e-8, method=method)
    assert_allclose(values(limit), values(near), rtol=0, atol=1e-8)
    assert limit.potential(-2, -0.3) == pytest.approx(near.potential(-2, -0.3), abs=1e-7)


def test_rates_of_convergence_of_the_series():
    def error(plate, terms):
        return np.abs(values(plate(1, 45, method="paper", terms=terms)) - values(plate(1, 45)))

    assert error(floating_plate, 8).max() / error(floating_plate, 16).max() == pytest.approx(
        16, 0.2
    )
    assert error(vertical_plate, 1).max() > 1e-4 > 1e-10 > error(vertical_plate, 4).max()


@both_plates
@both_methods
def test_shapes(plate, method):
    result = plate([[0.5], [8]], [20, 90, 300], method=method)
    single = plate(8, 300, method=method)
    assert values(result).shape == (5, 2, 3)
    assert isinstance(single.roll, complex)
    assert_allclose(values(result)[:, 1, 2], values(single), atol=1e-14)
    assert result.potential(1.5, -0.2)[1, 2] == pytest.approx(single.potential(1.5, -0.2))
    assert plate([], 30, method=method).roll.shape == (0,)


def test_a_result_can_be_sent_to_another_process():
    result = floating_plate(1, 40)
    assert pickle.loads(pickle.dumps(result)).pressure(0.2) == result.pressure(0.2)


@both_plates
@pytest.mark.parametrize(
    ("k", "heading", "options", "message"),
    [
        (0, 45, {}, "k[Ta] must be at least"),
        ([1, -1], 45, {}, "k[Ta] must"),
        (np.nan, 45, {}, "k[Ta] must"),
        (101, 45, {}, "at most 100"),
        (30, 45, {"method": "paper"}, "at most 22"),
        (1, np.nan, {}, "heading_deg"),
        ([1, 2], [1, 2, 3], {}, "broadcast"),
        (1, 45, {"method": "fast"}, "method"),
        (1, 45, {"terms": 0}, "terms"),
        (1, 45, {"terms": 2.5}, "terms"),
    ],
)
def test_bad_input(plate, k, heading, options, message):
    with pytest.raises(ValueError, match=message):
        plate(k, heading, **options)


def test_encounter_frequency():
    found = diffraction.encounter_frequency(2, 10, [0, 60, 90, 180], g=10)
    assert_allclose(found, [-2, 0, 2, 6], atol=1e-14)
    assert diffraction.encounter_frequency(0.7, 0, 33) == 0.7
    with pytest.raises(ValueError, match="frequency must be"):
        diffraction.encounter_frequency(0, 5, 180)
