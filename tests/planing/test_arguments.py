"""Shapes given by the user, broadcasting, bad input and warnings."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hwlib import ValidityWarning, planing


@pytest.mark.parametrize("method", ["modern", "paper"])
def test_a_function_is_a_sum_of_the_named_shapes(method):
    flat, camber = (planing.steady(1.3, name, method=method) for name in ("flat", "camber"))
    mixed = planing.steady(1.3, lambda x: 0.1 * x - 0.02 * (1 - x**2) + 5, method=method)
    assert mixed.lift == pytest.approx(0.1 * flat.lift - 0.02 * camber.lift, abs=1e-7)
    assert mixed.gap == pytest.approx(0.1 * flat.gap - 0.02 * camber.gap - 5, abs=1e-7)


def test_functions_of_single_numbers_and_constants():
    assert planing.steady(1, math.sin).lift == pytest.approx(planing.steady(1, np.sin).lift)
    heave = planing.oscillating(1, 1, "heave").lift
    assert planing.oscillating(1, 1, lambda x: 1).lift == pytest.approx(heave)
    assert planing.steady(1, lambda x: 0 * x).lift == 0


def flap(x):
    return min(x + 0.6, 0)


@pytest.mark.parametrize("method", ["modern", "paper"])
def test_a_flap_gives_half_of_glauerts_lift(method):
    hinge = math.acos(0.6)
    lift = planing.steady(0, flap, method=method).lift
    assert lift == pytest.approx(hinge + math.sin(hinge), abs=1e-8)


def test_methods_agree_on_a_flap_with_gravity():
    modern, paper = (planing.oscillating(2, 1, flap, method=m) for m in ("modern", "paper"))
    assert_allclose([paper.lift, paper.gap], [modern.lift, modern.gap], atol=1e-6)


def test_a_wave_acts_as_a_travelling_mode():
    wave = planing.in_waves(0.6, 25)
    mode = planing.oscillating(0.6, wave.omega, lambda x: -np.exp(25j * x))
    assert_allclose([mode.lift, mode.gap], [wave.lift, wave.gap], atol=1e-7)


def test_broadcasting():
    mu, omega = np.array([[0.1], [3.0]]), np.array([0, 0.75, 9])
    flow, one = planing.oscillating(mu, omega, "pitch"), planing.oscillating(3, 0.75, "pitch")
    assert flow.lift.shape == flow.gap.shape == flow.waves[3].shape == flow.omega.shape == (2, 3)
    assert flow.lift[1, 1] == pytest.approx(one.lift, abs=1e-10)
    x = np.array([-2, 0.5, 3])
    assert_allclose(flow.elevation(x[:, None, None])[:, 1, 1], one.elevation(x), atol=1e-10)
    assert flow.pressure(0.5)[1, 1] == pytest.approx(one.pressure(0.5))
    assert planing.steady([]).lift.shape == planing.steady(1).pressure([]).shape == (0,)


def test_scalars_give_scalars():
    flow = planing.steady(1)
    assert {type(v) for v in (flow.lift, flow.gap, flow.pressure(0), flow.elevation(2))} == {float}
    flow = planing.in_waves(1, 1)
    assert {type(v) for v in (flow.lift, flow.gap, flow.pressure(0), *flow.waves)} == {complex}


def test_a_solution_is_frozen_and_can_be_sent_to_another_process():
    flow = planing.oscillating(1, 1, "heave")
    assert pickle.loads(pickle.dumps(flow)).elevation(2) == flow.elevation(2)
    with pytest.raises(dataclasses.FrozenInstanceError):
        flow.lift = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: planing.steady(-1), "mu must be at least 0"),
        (lambda: planing.steady([1, np.nan]), "mu must be"),
        (lambda: planing.steady(np.inf), "mu must be .* at most 500"),
        (lambda: planing.steady("1"), "mu must be a real number"),
        (lambda: planing.steady(1, "heave"), "shape must be 'flat', 'camber' or a function"),
        (lambda: planing.steady(1, [0, 1]), "shape must be"),
        (lambda: planing.steady(1, lambda x: 1j * x), r"shape\(x\) must be real"),
        (lambda: planing.steady(1, np.log), r"shape\(x\) must be finite"),
        (lambda: planing.steady(1, lambda x: None), "one number for each x"),
        (lambda: planing.steady(1, method="fast"), "method must be one of"),
        (lambda: planing.steady(1).pressure(np.nan), "x must be finite"),
        (lambda: planing.steady([1, 2]).elevation([1, 2, 3]), "do not broadcast"),
        (lambda: planing.oscillating(1, -0.1, "heave"), "omega must be at least 0"),
        (lambda: planing.oscillating(1, 1, "roll"), "mode must be 'heave', 'pitch' or"),
        (lambda: planing.oscillating([1, 2], [1, 2, 3], "heave"), "do not broadcast"),
        (lambda: planing.oscillating(1, 1, "heave", wetted_length=2), "wetted_length must be"),
        (lambda: planing.oscillating(0, 0, "pitch", wetted_length="free"), "greater than 0"),
        (lambda: planing.in_waves(1, -1), "ka must be at least 0"),
        (lambda: planing.in_waves(100, 150), "encounter frequency"),
        (lambda: planing.in_waves(1, 1, "beam"), "sea must be one of"),
        (lambda: planing.wavenumbers(1, np.nan), "omega must be"),
        (lambda: planing.truncated_lift(1, 1, "heave", 2.5), "whole numbers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_what_weightless_water_leaves_undefined():
    with pytest.warns(ValidityWarning, match="water level is undefined"):
        assert planing.steady(0).gap == np.inf
    with pytest.warns(ValidityWarning, match="waves 3 and 4 are infinite"):
        a3 = planing.oscillating([0, 1], 1, "heave").waves[2]
    assert list(np.abs(a3) == np.inf) == [True, False]
    weak, weaker = planing.oscillating([1e-10, 1e-12], 1, "heave").waves[2]
    assert weaker / weak == pytest.approx(10, rel=1e-4)
    assert planing.oscillating(0, 0, "heave").gap == -1
    assert_allclose(planing.steady(0).waves, planing.steady(1e-12).waves, atol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["modern", "paper"])
def test_weightless_water_warns_of_nothing_that_is_finite(method):
    assert planing.steady(0, method=method).lift == pytest.approx(np.pi)
    flow = planing.oscillating(0, 1, "heave", method=method)
    assert np.isfinite([flow.lift, flow.gap, flow.pressure(0), flow.elevation(-9)]).all()
    assert planing.in_waves(0, 1, method=method).waves == (0, 0, 0, 0)


def test_a_vertical_tangent_warns():
    with pytest.warns(ValidityWarning, match="vertical tangent"):
        planing.steady(0, lambda x: np.sqrt(1 + x))


@pytest.mark.parametrize(("mu", "omega"), [(20, 10), (24, 36)])
def test_the_papers_system_warns_where_it_fails(mu, omega):
    with pytest.warns(ValidityWarning, match="use method='modern'"):
        planing.oscillating(mu, omega, "pitch", method="paper")


@pytest.mark.parametrize(("mu", "omega"), [(60, 0.5), (40, 40), (0.5, 80)])
def test_resolution_rises_far_beyond_the_tables(mu, omega):
    finest = planing.truncated_lift(mu, omega, "pitch", 400)
    assert planing.oscillating(mu, omega, "pitch").lift == pytest.approx(finest, rel=1e-8)
