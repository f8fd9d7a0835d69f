"""Exact integrals of a hull's patches against the exponentials of a wave.

The depth integral comes first and leaves a *line* of sources along the keel, whose density is
linear between stations. Arrays have the pieces along the first axis and the waves along the last.
"""

import math
from typing import Any

import numpy as np

from hwlib._numerics.arrays import ComplexArray, FloatArray
from hwlib.bodies._base import Wavenumbers
from hwlib.bodies._fairing import locate

_SERIES_BELOW = 0.5
_SERIES_TERMS = 13


def moments(a: Wavenumbers, highest: int) -> tuple[Wavenumbers, list[Wavenumbers]]:
    """exp(−a), and the integrals of sⁿ exp(−as) over 0 < s < 1 for n up to `highest`."""
    decay = np.exp(-a)
    small = np.abs(a) < _SERIES_BELOW
    inverse = 1 / np.where(small, 1.0, a)
    result = [(1 - decay) * inverse]
    for n in range(1, highest + 1):
        result.append((n * result[-1] - decay) * inverse)
    if small.any():
        # The recurrence above cancels for small a; run downwards, it is stable.
        a, near = a[small], decay[small]
        value = np.zeros_like(a)
        for j in range(_SERIES_TERMS - 1, -1, -1):
            value *= a
            value += math.factorial(highest) / math.factorial(highest + j + 1)
        value *= near
        result[highest][small] = value
        for n in range(highest, 0, -1):
            value = (a * value + near) / n
            result[n - 1][small] = value
    return decay, result


class Intervals:
    """The intervals between knots. Those of one width share their exponentials."""

    def __init__(self, knots: FloatArray) -> None:
        self.knots = knots
        widths = np.diff(knots)
        _, kind = np.unique(np.round(np.log(widths / widths[0]) * 1e11), return_inverse=True)
        self.widths = (np.bincount(kind, widths) / np.bincount(kind))[:, None]
        self._kind = kind if len(self.widths) > 1 else slice(None)
        self.count = len(widths)

    def spread(self, values: Wavenumbers) -> Wavenumbers:
        """From one row per width to rows that broadcast to one per interval."""
        return values[self._kind]

    def running(self, factors: Wavenumbers, start: Any, *, backward: bool) -> Wavenumbers:
        """`start` times the factors of the intervals before each one, or after it."""
        factors = np.broadcast_to(self.spread(factors), (self.count, factors.shape[1]))
        result = np.empty(factors.shape, np.result_type(factors, start))
        order = slice(None, None, -1 if backward else 1)
        rows, factors = result[order], factors[order]
        rows[0] = start
        for i in range(1, self.count):
            np.multiply(rows[i - 1], factors[i - 1], out=rows[i])
        return result


class Centreplane:
    """The sources −2 ∂b/∂x of a thin hull at unit speed: Haskind's (4.2) and (4.3).

    A blunt bow adds the sources of its face. A transom adds none: the hull is left open there.
    """

    def __init__(self, x: FloatArray, z: FloatArray, net: FloatArray) -> None:
        self.along, self.down = Intervals(x), Intervals(z)
        aft, middle, fore = net[:-1:2], net[1::2], net[2::2]
        # Per interval, the flux is total + tilt (2s − 1) in the fraction s of its length.
        total, tilt = -2 * (fore - aft), -2 * (aft - 2 * middle + fore)
        self._rows = np.vstack([total, tilt, 2 * net[-1]])
        self.batch = max(128, 2**17 // (len(self._rows) + net.shape[1]))

    def weights(self, k: Wavenumbers, top: Any, bottom: Any) -> Wavenumbers:
        """Integrals of the vertical basis against top·exp(kz) + bottom·exp(−k(z + T)).

        Either factor may be None. Re k ≥ 0, so that neither exponential exceeds one.
        """
        down = self.down
        decay, (m0, m1, m2) = moments(down.widths * k, 2)
        near, middle, far = (
            down.spread(down.widths * m) for m in (m0 - 2 * m1 + m2, 2 * (m1 - m2), m2)
        )
        result = np.zeros((2 * down.count + 1, len(k)), decay.dtype)
        for factor, upper, lower, backward in ((top, near, far, True), (bottom, far, near, False)):
            if factor is not None:
                scale = down.running(decay, factor, backward=backward)
                result[2::2] += scale * upper
                result[1::2] += scale * middle
                result[:-1:2] += scale * lower
        return result

    def wave_weights(self, k: Wavenumbers, depth: Any) -> Wavenumbers:
        """`weights` for the profile cosh k(z + h) / cosh kh."""
        if np.all(np.isinf(depth)):
            return self.weights(k, 1.0, None)
        top = 1 / (1 + np.exp(-2 * k * depth))
        return self.weights(k, top, top * np.exp(-k * (2 * depth + self.down.knots[0])))

    def _line(self, weights: Wavenumbers) -> tuple[Wavenumbers, Wavenumbers, Wavenumbers]:
        """Total and tilt of the flux in each interval, and the flux of the bow's face."""
        # Viewed as real, complex weights take a real matrix product at half the cost.
        line = (self._rows @ weights.view(float)).view(weights.dtype)
        return line[: self.along.count], line[self.along.count : -1], line[-1]

    def transform(self, kx: Wavenumbers, weights: Wavenumbers, x0: float) -> ComplexArray:
        """The integral of the line against exp[i kx (x − x0)]."""
        along = self.along
        total, tilt, face = self._line(weights)
        # Sum from the end where the exponential is largest, so that nothing overflows.
        forward = kx.imag >= 0
        sign = np.where(forward, 1.0, -1.0)
        step, (m0, m1) = moments(along.widths * (-1j * sign * kx), 1)
        pieces = total * along.spread(m0) + tilt * along.spread(sign * (2 * m1 - m0))
        steps = np.broadcast_to(along.spread(step), pieces.shape)
        result = np.zeros(len(kx), complex)
        if forward.any():
            result += face
            for piece, factor in zip(pieces[::-1], steps[::-1], strict=True):
                result *= factor
                result += piece
        if not forward.all():
            from_bow = np.zeros(len(kx), complex)
            for piece, factor in zip(pieces, steps, strict=True):
                from_bow *= factor
                from_bow += piece
            result = np.where(forward, result, from_bow + face)
        return result * np.exp(1j * kx * (np.where(forward, *along.knots[[0, -1]]) - x0))

    def transform_ahead(self, x: FloatArray, kx: FloatArray, weights: FloatArray) -> ComplexArray:
        """`transform` with x0 at each x, of the part of the line ahead of that x."""
        along = self.along
        total, tilt, face = self._line(weights)
        step, (m0, m1) = moments(along.widths * (-1j * kx), 1)
        ahead = np.empty((along.count + 1, len(kx)), complex)
        ahead[:-1] = total * along.spread(m0) + tilt * along.spread(2 * m1 - m0)
        ahead[-1] = face
        steps = np.broadcast_to(along.spread(step), total.shape)
        for i in range(along.count - 1, -1, -1):
            ahead[i] += ahead[i + 1] * steps[i]
        cell, s = locate(along.knots, x)
        rest = (1 - s)[:, None]
        step, (m0, m1) = moments(np.outer(along.knots[cell + 1] - x, -1j * kx), 1)
        start = total[cell] + tilt[cell] * (1 - 2 * rest)
        return rest * (start * m0 + 2 * rest * tilt[cell] * m1) + step * ahead[cell + 1]

    def one_sided_power(self, kx: ComplexArray, weights: Wavenumbers) -> ComplexArray:
        """Twice the integral of q(x) q(ξ) exp[i kx (x − ξ)] over x > ξ, for the line q.

        For real waves its real part is |transform|². Unlike that, it is analytic and bounded
        for Im kx > 0, where its oscillations die away.
        """
        along = self.along
        total, tilt, face = self._line(weights)
        step, (m0, m1, _, m3) = moments(along.widths * (-1j * kx), 3)
        even, odd, even_self, odd_self, step = (
            np.broadcast_to(along.spread(factor), total.shape)
            for factor in (m0, 2 * m1 - m0, m0 - m1, (m0 + 2 * m3) / 3 - m1, step)
        )
        if len(along.widths) == 1:
            power = even_self[0] * _dot(total, total) + odd_self[0] * _dot(tilt, tilt)
        else:
            power = _dot(total * even_self, total) + _dot(tilt * odd_self, tilt)
        total, tilt = total * even, tilt * odd
        # behind[i] is the transform of the line up to the forward end of interval i, phased there.
        behind = total - tilt
        for i in range(1, along.count):
            behind[i] += behind[i - 1] * step[i]
        total += tilt
        return 2 * (power + _dot(total[1:], behind[:-1]) + face * (behind[-1] + face / 2))


def _dot(left: Wavenumbers, right: Wavenumbers) -> Wavenumbers:
    return (left * right).sum(axis=0)
