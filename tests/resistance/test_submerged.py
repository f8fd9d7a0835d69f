"""Forces on submerged bodies beyond the tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import k0e, k1e, roots_jacobi

from hwlib import ValidityWarning
from hwlib.bodies import Ellipsoid, Group, Sphere
from hwlib.resistance import forces, wave_resistance

RHO, G = 1000.0, 9.81
SPHERE = Sphere(1, 3)


@pytest.mark.parametrize("speed", [0.4, 1, 5, 50, 5000])
def test_the_deep_sphere_in_bessel_functions(speed):
    a = 3 * G / speed**2
    expected = np.pi * RHO * G * (a / 3) ** 3 * np.exp(-2 * a) * (k0e(a) + (1 + 0.5 / a) * k1e(a))
    found = wave_resistance(SPHERE, speed, water_depth=[1e300, np.inf])
    assert found / expected == approx(1, rel=1e-9)


def sphere_lift(f, speed, h):
    """Z of a unit sphere as single integrals, the θ integral of (3.8) being elementary."""
    nu = G / speed**2

    def parts(k):
        image = (np.exp(-2 * k * f) - np.exp(-2 * k * (2 * h - f))) / (1 + np.exp(-2 * k * h))
        return nu * np.tanh(k * h) / k, image

    def smooth(k):
        p, image = parts(k)
        return k**3 * (image * (nu / k + 0.5 + p) + np.exp(-2 * k * (h - f)) / 2)

    def rooted(s):
        p, image = parts(k := k0 - s * s)
        return 2 * s * k**3 * image * (nu / k + p) * np.sqrt(p / (p - 1))

    options = {"epsabs": 0, "epsrel": 1e-11, "limit": 300}
    total = -quad(smooth, 0, 30 / min(f, h - f), points=[0.1 / h, 1 / h], **options)[0]
    if nu * h > 1:
        k0 = brentq(lambda k: parts(k)[0] - 1, 1e-9, 2 * nu, xtol=1e-15)
        total += quad(rooted, 0, np.sqrt(k0), **options)[0]
    return np.pi * RHO * speed**2 * total


@pytest.mark.parametrize("depth", [4.6, 12, 300])
@pytest.mark.parametrize("froude", [0.08, 0.2, 0.3, 0.7, 0.72, 0.99, 1.0001, 4])
def test_the_lift_of_a_sphere_against_its_single_integral(depth, froude):
    speed = froude * np.sqrt(G * depth)
    lift = forces(SPHERE, speed, water_depth=depth).z
    assert lift == approx(sphere_lift(3, speed, depth), rel=1e-8)


def test_the_surface_attracts_a_slow_sphere_and_repels_a_fast_one():
    speeds = np.array([1e-4, 1e6])
    image = 3 * np.pi * RHO * speeds**2 / (16 * 3**4)
    assert forces(SPHERE, speeds).z / image == approx([1, -1], rel=1e-7)
    balance = brentq(lambda speed: forces(SPHERE, speed).z, 3, 6)
    assert balance / np.sqrt(3 * G) == approx(0.8294, abs=5e-5)


@pytest.mark.parametrize("depth", [np.inf, 6])
@pytest.mark.filterwarnings("ignore:members of the group overlap")
def test_a_spheroid_is_a_line_of_dipoles_between_its_foci(depth):
    spheroid, speeds = Ellipsoid(5, 1, 1, 3), [3.5, np.sqrt(6 * G), 12]
    nodes, weights = roots_jacobi(24, 1, 1)
    moment = spheroid.kochin(1e-9, 0, 1e-9).imag / (2e-9 * np.pi) * weights / weights.sum()
    line = Group(
        [(Sphere(np.cbrt(m), 3), 24**0.5 * x, 0) for m, x in zip(moment, nodes, strict=True)]
    )
    one, other = (forces(body, speeds, water_depth=depth) for body in (spheroid, line))
    assert one.x == approx(other.x, rel=1e-7)
    assert one.z == approx(other.z, rel=1e-7)


@given(
    x=st.floats(-20, 20),
    y=st.floats(4, 20),
    speed=st.floats(2, 15),
    depth=st.sampled_from([8.0, np.inf]),
)
def test_mirroring_a_pair_reverses_only_the_side_force(x, y, speed, depth):
    other = Ellipsoid(2, 0.5, 1, 4)
    pair = Group([(SPHERE, 0, 0), (other, x, y)])
    mirrored = Group([(SPHERE, 500, 70), (other, 500 + x, 70 - y)])
    one, two = (forces(body, speed, water_depth=depth) for body in (pair, mirrored))
    assert (two.x, -two.y, two.z) == approx((one.x, one.y, one.z), rel=1e-8, abs=1e-9 * -one.x)


def test_slow_spheres_far_abreast_each_keep_their_own_lift():
    pair = Group([(SPHERE, 0, 0), (SPHERE, 0, 300)])
    assert forces(pair, 2.5).z == approx(2 * forces(SPHERE, 2.5).z, rel=1e-7)


def test_a_group_too_wide_for_the_vertical_force_keeps_the_others():
    with pytest.warns(ValidityWarning, match="z is None"):
        force = forces(Group([(SPHERE, 0, 0), (SPHERE, 0, 5000)]), 5)
    assert force.z is None
    assert -force.x == approx(2 * wave_resistance(SPHERE, 5), rel=1e-9)
