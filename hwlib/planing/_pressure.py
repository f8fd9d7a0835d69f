"""The pressure point by point.

Gravity puts a logarithm into the pressure at the bow, so its series converges slowly. The
logarithm is known and is summed in closed form; what remains is summed under a smooth taper.
"""

import numpy as np
from numpy.polynomial import chebyshev

from hwlib._numerics import checks
from hwlib._numerics.arrays import ComplexArray, FloatArray
from hwlib.planing._flow import taper


def pressure(
    x: FloatArray, mu: float, height: float, series: ComplexArray, edge: complex
) -> ComplexArray:
    """Zero off the plate, and infinite at the bow unless the flow meets it smoothly."""
    result = np.zeros(x.shape, complex)
    on_plate = (x > -1) & (x < 1)
    inside = x[on_plate]
    half_sine, half_cosine = np.sqrt((1 - inside) / 2), np.sqrt((1 + inside) / 2)

    # With cos((n + ½)θ), the series 1/(n + ½) sums to ln cot(θ/4), and its second difference
    # to sin²(θ/2) times that. They match the tails 4μe/(πn) and 4μS/(πn³).
    n = np.arange(series.size)
    harmonic = 1 / (n + 0.5)
    cubic = -np.diff(1 / np.abs(np.arange(-1, n.size + 1) + 0.5), 2) / 4
    first = 4 * mu * edge / np.pi
    rest = series - first * harmonic
    spray = 0 if edge else rest.sum() / (1 - 2 * mu / (np.pi * n.size**2))
    third = -8 * mu * spray / np.pi
    rest = rest - third * cubic
    closed = (first + third * half_sine**2) * np.log((1 + half_cosine) / half_sine)

    def tapered(terms: float) -> ComplexArray:
        # cos((n + ½)θ) / cos(θ/2) is a polynomial, so the Kutta condition holds to rounding.
        kept = (-1.0) ** n * rest * taper(n.size, terms)
        cosines = 2 * (-1.0) ** n * np.cumsum(kept[::-1])[::-1]
        cosines[0] /= 2
        return half_cosine * chebyshev.chebval(inside, cosines)

    smooth, largest = tapered(n.size), max(np.abs(series).max(), 1e-6 * height)
    values = (smooth + closed + edge * half_cosine / (2 * half_sine**2)) / half_sine
    size = np.maximum(np.abs(values), largest / half_sine)
    change = np.abs(smooth - tapered(0.75 * n.size)) / half_sine
    if (unsure := change > 1e-3 * size).any():
        checks.warn(
            f"the pressure near x = {inside[unsure][np.argmax(change[unsure])]:.3g} is uncertain "
            f"by {(change[unsure] / size[unsure]).max():.0e} of its size: it varies there "
            f"faster than {n.size} terms can follow, as it does at a kink in the bottom"
        )
    result[on_plate] = values

    noise = 1e-9 * largest
    strength = complex(edge if abs(edge) > noise else spray)
    parts = (
        np.copysign(np.inf, v) if abs(v) > noise else 0 for v in (strength.real, strength.imag)
    )
    result[x == 1] = complex(*parts)
    return result
