"""A quadrature rule for ∫ J_a(k) J_b(k) f(k) dk along a path above the poles of f."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import roots_laguerre

from hwlib._numerics.arrays import ComplexArray
from hwlib._numerics.quadrature import panels
from hwlib.planing._bessel import scaled_bessel_i, scaled_hankel

POWERS_OF_J = np.array([1, 1j, -1, -1j])


class Contour(NamedTuple):
    """The integral is Σ_i factors[a, i] factors[b, i] weights[i] f(nodes[i]).

    The first `level` nodes lead from 0 through 1 + j to `corner`, and their factors are J_n.
    Beyond the corner the product is split into Hankel functions, each part on its own path.
    """

    nodes: ComplexArray
    weights: ComplexArray
    factors: ComplexArray
    level: int
    corner: complex


def contour(orders: int, reach: int, depth: int) -> Contour:
    """The rule for orders below `orders`, and poles with 3^−depth < |k| < reach − 3."""
    return (_small if orders * (orders + 2 * reach) < 200_000 else _large)(orders, reach, depth)


def _build(orders: int, reach: int, depth: int) -> Contour:
    end = max(1.5 * orders + 20, 2 * reach)
    corner = end + 1j
    pieces = [
        panels((1 + 1j) * np.append(0, 3.0 ** np.arange(-depth, 1)), 12),
        panels(np.linspace(1, reach, math.ceil(reach / 2) + 1) + 1j, 14),
        panels(np.linspace(reach, end, math.ceil((end - reach) / 7) + 1) + 1j, 16),
    ]
    k, weights = (np.concatenate(part).astype(complex) for part in zip(*pieces, strict=True))
    turn = POWERS_OF_J[np.arange(orders) % 4, None]
    bessel = scaled_bessel_i(-1j * k, orders)
    bessel *= turn
    bessel *= np.exp(-1j * k)
    parts = [(k, weights, bessel)]

    # H¹H¹ dies out upwards and H²H² downwards.
    u, w = roots_laguerre(24)
    for kind, up in ((1, 1j), (2, -1j)):
        ray = corner + up * u / 2
        parts.append((ray, up * w * np.exp(2 * up * corner) / 8, scaled_hankel(kind, ray, orders)))

    # H¹H² + H²H¹ does not oscillate, and is a difference of two symmetric products.
    t, w = panels([0.0, 1.0], 20 + orders // 6)
    far = corner / t.astype(complex)
    first, second = scaled_hankel(1, far, orders), scaled_hankel(2, far, orders)
    parts += [(far, sign * w * far / (8 * t), first + sign * second) for sign in (1, -1)]

    nodes, weights, factors = (np.concatenate(p, axis=-1) for p in zip(*parts, strict=True))
    factors[np.abs(factors) < 1e-100] = 0  # Subnormal products would slow the processor.
    return Contour(nodes, weights, factors, k.size, corner)


_small, _large = lru_cache(maxsize=24)(_build), lru_cache(maxsize=1)(_build)
