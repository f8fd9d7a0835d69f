"""What the pictures of wave resistance have in common."""

import math

import numpy as np

from hwlib._numerics.arrays import FloatArray

RHO, G = 1000.0, 9.81
ROUGH = 1e-4  # the tolerance of a curve that is only drawn
SPEED = "Speed $U$ (m/s)"


def prefixed(largest: float, unit: str) -> tuple[float, str]:
    """A multiple of the unit that suits values up to `largest`, and its name."""
    for size, prefix in ((1e6, "M"), (1e3, "k")):
        if largest > 3 * size:
            return size, prefix + unit
    return 1.0, unit


def speeds_through(low: float, high: float, critical: float, count: int = 140) -> FloatArray:
    """Speeds that crowd at the low end and round the critical speed, but never hit it."""
    speeds = np.geomspace(low, high, count)
    if math.isfinite(critical):
        near = np.geomspace(1e-4, 0.15, 14)
        speeds = np.union1d(speeds, critical * (1 + np.append(-near, near)))
    return speeds[(speeds >= low) & (speeds <= high) & (np.abs(speeds / critical - 1) > 1e-5)]
