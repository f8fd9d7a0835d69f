import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from hwlib.diffraction import mathieu

functions = pytest.mark.parametrize(
    ("kind", "order"),
    [("ce", 0), ("ce", 1), ("ce", 4), ("se", 1), ("se", 2), ("se", 5), ("ce", 60)],
)


@functions
@pytest.mark.parametrize("theta", [-1e-8, -2, -100])
def test_angular_function(kind, order, theta):
    function = mathieu(kind, order, theta)
    eta = np.linspace(0, 2 * np.pi, 512, endpoint=False)
    g = function.angular(eta)
    curvature = np.fft.irfft(-(np.arange(257) ** 2) * np.fft.rfft(g))
    factor = function.characteristic - 2 * theta * np.cos(2 * eta)
    assert_allclose(curvature + factor * g, 0, atol=1e-8)
    assert np.mean(g**2) == pytest.approx(0.5)
    half = function.angular(np.linspace(1e-3, np.pi - 1e-3, 1000))
    assert half[0] > 0
    assert np.sum(half[1:] * half[:-1] < 0) == order - (kind == "se")


@functions
@pytest.mark.parametrize("theta", [-0.01, -25])
def test_radial_function_solves_its_equation_and_decays(kind, order, theta):
    function = mathieu(kind, order, theta)

    def well(xi):
        return function.characteristic - 2 * theta * np.cosh(2 * xi)

    far = np.log(60 / np.sqrt(-theta))
    inward = solve_ivp(
        lambda xi, u: [well(xi) - u[0] ** 2, u[0]],
        [far, 0],
        [-np.sqrt(well(far)), 0],
        "DOP853",
        t_eval=[0.3, 0],
        rtol=1e-11,
        atol=1e-12,
    ).y
    assert function.slope == pytest.approx(inward[0, 1], rel=1e-9)
    assert function.radial(0.3) == pytest.approx(np.exp(inward[1, 0] - inward[1, 1]), rel=1e-6)
    assert_allclose(function.radial([0, 50]), [1, 0], atol=1e-15)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("me", 1, -1), "kind"), (("se", 0, -1), "order"), (("ce", 0, 1), "theta")],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        mathieu(*arguments)
