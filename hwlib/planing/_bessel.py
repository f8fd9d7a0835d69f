"""Bessel functions of all orders at once: the transforms of the Chebyshev series."""

import numpy as np
from scipy.fft import dct
from scipy.special import hankel1e, hankel2e, ive

from hwlib._numerics.arrays import ComplexArray, FloatArray


def chebyshev_nodes(count: int) -> FloatArray:
    """The zeros of T_count, from the bow to the stern."""
    return np.cos(np.pi * (np.arange(count) + 0.5) / count)


def wave_moments(k: FloatArray | ComplexArray, orders: int) -> ComplexArray:
    """∫ T_n(x) exp(jkx) / √(1 − x²) dx = π jⁿ J_n(k), with n < `orders` along a new last axis."""
    count = 16 * (int(orders + 1.2 * np.abs(k).max(initial=0)) // 16 + 2)
    samples = np.exp(1j * k[..., None] * chebyshev_nodes(count))
    return dct(samples)[..., :orders] * (np.pi / (2 * count))


def scaled_bessel_i(t: ComplexArray, orders: int) -> ComplexArray:
    """exp(−t) I_n(t) for Re t > 0, with n < `orders` along a new first axis."""
    top = orders + 20
    huge = np.abs(t) > 1e8  # SciPy gives up soon after; two asymptotic terms are exact there.
    seeded = (np.abs(t) > top / 2) & ~huge
    ratio = np.zeros_like(t)
    ratio[seeded] = ive(top, t[seeded]) / ive(top - 1, t[seeded])
    ratio[huge] = np.exp((0.5 - top) / t[huge])

    table: ComplexArray = np.empty((top, t.size), complex)
    inverse = 2 / t
    for n in range(top - 1, 0, -1):
        table[n] = ratio = 1 / (n * inverse + ratio)
    table[0, ~huge] = ive(0, t[~huge]) * np.exp(-1j * t[~huge].imag)
    table[0, huge] = (1 + inverse[huge] / 16) / np.sqrt(2 * np.pi * t[huge])
    return table.cumprod(axis=0, out=table)[:orders]


def scaled_hankel(kind: int, k: ComplexArray, orders: int) -> ComplexArray:
    """H_n(k) without its factor exp(±jk), with n < `orders` along a new first axis."""
    # SciPy returns zero for some high orders at complex k; the upward recurrence is stable.
    hankel = hankel1e if kind == 1 else hankel2e
    table = [hankel(0, k), hankel(1, k)]
    for n in range(1, orders - 1):
        table.append(2 * n / k * table[n] - table[n - 1])
    return np.array(table)
