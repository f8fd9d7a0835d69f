"""The water surface off the plate: free waves, plus a local part that does not oscillate.

The inverse transform of ŷ = |k| p̂ / D is turned onto a ray on which exp(jkx) decays. The poles
that it sweeps on the way are the waves.
"""

from functools import lru_cache

import numpy as np

from hwlib._numerics.arrays import ComplexArray, FloatArray
from hwlib.planing._bessel import scaled_bessel_i
from hwlib.planing._flow import Roots, cosine_series, point_loads, roots

_STEP = 0.14  # Of the trapezoidal rule in ln|k|; no pole comes within 30° of the ray.


def surface(
    x: FloatArray, mu: float, omega: float, series: ComplexArray, edge: complex, waves: ComplexArray
) -> ComplexArray:
    """The elevation of the disturbance at points with |x| > 1."""
    free = roots(np.array(mu), np.array(omega))
    nu = free.nu
    swept = nu[0].real > 0
    decades = 11 + 4 * max(0, int(np.ceil(-np.log10(nu[2].real) / 4 - 0.25)))
    ray, bessel = _ray(bool(swept), series.size + 1, decades)
    cosines = cosine_series(series, series.size + 1)

    result = np.empty(x.shape, complex)
    for side, index in ((1, x > 0), (-1, x < 0)):
        if not index.any():
            continue
        points = x[index]
        distance = np.abs(points) - 1
        used = ray.real * distance.min() < 36
        t, table = ray[used], bessel[:, used]
        if side < 0:
            t, table = t.conj(), table.conj()
        transform = (cosines * float(side) ** np.arange(cosines.size)) @ table
        transform -= edge * (table[0] + 2 * t * (table[1] + side * table[0]))
        k = 1j * side * t
        symbol = k / ((k - omega) ** 2 - mu * k) + k / ((k - omega) ** 2 + mu * k)
        weights = _STEP / 2 * k * symbol * transform
        blocks = np.array_split(distance, distance.size // 1024 + 1)
        values = np.concatenate([np.exp(-block[:, None] * t) @ weights for block in blocks])
        if swept:
            which = int(side > 0)
            values += waves[which] * np.exp(-1j * nu[which] * points)
        if side < 0:
            values += _wake(points, omega, free, series, edge)
        result[index] = values
    return result


@lru_cache(maxsize=8)
def _ray(swept: bool, orders: int, decades: int) -> tuple[ComplexArray, ComplexArray]:
    """Points t = −jk on the ray for x > 1, which keeps clear of −ν₂, and exp(−t) I_n(t) there."""
    angle = -np.pi / 6 if swept else np.pi / 6
    t = np.exp(np.arange(-decades * np.log(10), 41, _STEP) + 1j * angle)
    return t, scaled_bessel_i(t, orders)


def _wake(
    x: FloatArray, omega: float, free: Roots, series: ComplexArray, edge: complex
) -> ComplexArray:
    """Waves 3 and 4. Without gravity they merge, and a central difference stands for the limit."""
    pair, spread = free.nu[2:].real, float(free.s_plus)
    if spread < 1e-6 * omega:
        spread = 1e-6 * omega
        pair = pair.mean() + np.array([spread, -spread]) / 2
    points, loads = point_loads(series, np.array(edge), pair[0])
    heights = np.array([-1j, 1j]) * pair / spread * (np.exp(-1j * np.outer(pair, points)) @ loads)
    return np.exp(1j * np.outer(x, pair)) @ heights
