"""The authors' approximate added mass: (4.1), (4.2) and their common limit at h = 1.

As printed, both formulas cost ever more as h nears 1. Here the same integrals and sum are
arranged so that their cost stays bounded.
"""

import math

import numpy as np
from scipy import special

from hwlib._numerics.arrays import FloatArray
from hwlib._numerics.quadrature import panels


def added_mass(h: float) -> float:
    """The paper's λ for horizontal impact."""
    if h > 1e8:  # The gap to 1/2 falls as 1/(288h²) and is below rounding.
        return 0.5
    if h > 1:
        return _submerged(h)
    if h == 1:
        return _touching()
    return _floating(h) if h > -1 + 1e-8 else _barely_wet(h)


def _doubling(first: float, last: float) -> FloatArray:
    return first * 2.0 ** np.arange(max(1, math.ceil(math.log2(last / first))) + 1)


def _floating(h: float) -> float:
    """Equation (4.1)."""
    c = math.sqrt((1 - h) * (1 + h))
    beta = math.atan2(c, h)
    tau, weight = panels(np.append(0, _doubling(0.4, 20 / beta)), 14)
    shift = c * np.tanh(beta * tau) / (2 * tau)  # h − m₀

    # The cosine transforms are taken along a ray in complex t, where they do not oscillate.
    # The ray passes below the branch points, which lie more than 76° from the real axis.
    step = 0.125
    u = np.arange(-3.6, math.log(5000 / beta), step)
    t = beta / 50 * np.exp(u - np.exp(-u) + 0.66j)
    waves = np.exp(1j * np.outer(tau, t)) * (step * t * (1 + np.exp(-u)))
    decay = np.exp(-t)

    def inverse_root(one_minus_m: FloatArray | float) -> FloatArray:
        """(cosh t − m)^(−1/2), with the factor that winds round zero taken out of the root."""
        return np.exp(-t / 2) / np.sqrt(np.expm1(-t) ** 2 / 2 + one_minus_m * decay)

    at_h, at_m = inverse_root(1 - h), inverse_root((1 - h + shift)[:, None])
    first = (waves @ at_h).real
    second = c**2 * (waves @ at_h**3).real
    second -= (1 - h + shift) * (1 + h - shift) * np.sum(waves * at_m**3, axis=1).real
    integral = weight @ (tau**2 * np.tanh(np.pi * tau) / np.tanh(beta * tau) * first * second)
    return 2 - 12 * (1 - h) ** 2 / (c * (2 - h)) * float(integral)


def _barely_wet(h: float) -> float:
    """Here (4.1) is 2 minus nearly 2 and loses its digits, but λ/c is linear in c."""
    depths = np.array([-1 + 1e-8, -1 + 4e-8, h])
    c1, c2, c = np.sqrt((1 - depths) * (1 + depths))
    ratio1, ratio2 = _floating(depths[0]) / c1, _floating(depths[1]) / c2
    return float(c * (ratio1 + (ratio2 - ratio1) * (c - c1) / (c2 - c1)))


def _touching() -> float:
    """The limit of both formulas at h = 1, where Legendre functions become Bessel functions."""
    k, weight = panels(np.append(0, _doubling(1e-4, 25)), 14)
    q = np.sqrt(1 + np.tanh(k) / k)
    terms = k**3 / np.tanh(k) * special.k0(k) * (special.k1(k) - q * special.k1(q * k))
    return 2 - 12 * float(weight @ terms)


def _legendre_q(n: FloatArray, excess: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Q_n(x) and (x² − 1) Q_n′(x) at x = 1 + excess, for real n ≥ 1, by Heine's integral."""
    n, excess = n[:, None], excess[:, None]
    root = np.sqrt(excess * (2 + excess))
    step = 0.15
    cosh = np.cosh(np.arange(step / 2, 20 + math.log1p(2 / root.min()), step))
    base = excess + root * cosh
    power = step * np.exp(-(n + 1) * np.log1p(base))
    slope = -(n + 1) * power * root * (root + (1 + excess) * cosh) / (1 + base)
    return power.sum(axis=1), slope.sum(axis=1)


def _submerged(h: float) -> float:
    """Equation (4.2)."""
    c = math.sqrt((h - 1) * (h + 1))
    beta = math.asinh(c)
    last = 20 / beta + 4
    n = np.arange(1.0, last if last < 200 else 33)
    weight = np.ones_like(n)
    if last >= 200:
        # The terms vary slowly, so past a smooth hand-over near n = 16 the sum is an integral.
        far, far_weight = panels(np.append(np.arange(2, 32, 5), _doubling(32, last)), 14)
        weight = (
            np.append(special.erfc((n - 16) / 2), far_weight * special.erfc((16 - far) / 2)) / 2
        )
        n = np.append(n, far)
    tanh = np.tanh((n + 0.5) * beta)
    q, slope = _legendre_q(n, np.full_like(n, h - 1))
    _, slope_at_m = _legendre_q(n, h - 1 + c * tanh / (2 * n + 1))
    return 2 + 3 * c**3 * float(weight @ ((2 * n + 1) ** 2 / tanh * q * (slope - slope_at_m)))
